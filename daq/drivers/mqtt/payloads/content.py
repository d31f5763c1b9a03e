"""What a payload holds, and the ways in which it can hold nothing."""

from collections.abc import Sized
from typing import NamedTuple

LONGEST_PAYLOAD = 1_000_000  # bytes
LONGEST_BATCH = 10_000


class Measurement(NamedTuple):
    value: float | None
    unit: str
    time: float | None = None  # on the sender's clock
    fault: str | None = None
    age: float = 0.0  # without a time: seconds from the measurement to its sending


class Content(NamedTuple):
    measurements: list[Measurement]
    device: str | None = None  # where the format names the sender


class Unusable(Exception):
    """Says why. It never quotes the payload, so that a lasting fault keeps one text."""


class NoReading(Unusable):
    """A sound message about something else, such as a battery."""


class Oversized(Unusable):
    """Beyond a limit."""


def check_length(batch: Sized) -> None:
    if len(batch) > LONGEST_BATCH:
        raise Oversized(f"a batch is longer than {LONGEST_BATCH:,} readings. Send shorter ones.")

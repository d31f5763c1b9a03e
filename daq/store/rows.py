"""The rows that go into and come out of the store."""

from dataclasses import dataclass
from typing import NamedTuple


class Reading(NamedTuple):
    """A value and its unit as the instrument sent them. With a `fault`, it is kept but unused."""

    sensor: str
    time: float
    value: float | None
    unit: str
    fault: str | None = None


@dataclass(frozen=True, slots=True)
class Event:
    """Something that happened, as noted by the recorder or by the operator.

    `subject` names a sensor, a well or a parameter. `value` is in SI.
    """

    time: float
    kind: str
    subject: str | None = None
    value: float | None = None
    until: float | None = None
    text: str = ""
    by_operator: bool = False
    id: int | None = None

"""What a dashboard asks of its source."""

from dataclasses import dataclass
from typing import Protocol

from analysis.marks import MarkKind
from analysis.results import Assessment
from daq.plan import Plan


@dataclass(frozen=True)
class SensorStatus:
    """A sensor's last good reading, in SI, and what is wrong with it now, if anything."""

    name: str
    measures: str
    value: float | None
    age: float | None
    problem: str | None = None


@dataclass(frozen=True)
class Status:
    """The state of the recording at `time`, on the readings' clock."""

    time: float
    source: str  # a word or two for the title bar, such as "Recording"
    sensors: tuple[SensorStatus, ...] = ()
    recording: bool = False
    alarm: bool = False  # readings should be arriving, and are not
    ended: bool = False  # the test's own time stands still


class Feed(Protocol):
    """A test as it unfolds. Only `now` is sure to be quick; the rest are called from workers.

    A slow `assess` must not hold up `status` or `mark`.
    """

    plan: Plan
    marks: tuple[MarkKind, ...]  # those that the operator may enter

    def now(self) -> float:
        """The present moment on the readings' clock."""

    def status(self) -> Status: ...

    def assess(self, status: Status) -> Assessment:
        """The assessment at the moment of a status."""

    def mark(self, kind: MarkKind, time: float) -> None: ...

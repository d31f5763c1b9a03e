"""A finished test, played again at a chosen speed."""

from collections.abc import Callable
from pathlib import Path
from time import monotonic

from analysis.display import number
from analysis.errors import InputError
from analysis.marks import MarkKind
from analysis.results import Assessment
from daq.field_test import FieldTest
from tui.feeds.connections import Connected
from tui.feeds.feed import SensorStatus, Status

_USUAL_LENGTH = 60.0  # seconds on screen, when no speed is given
_BASELINE_SHARE = 0.05  # days of baseline would otherwise take up the whole replay


class ReplayFeed(Connected):
    marks: tuple[MarkKind, ...] = ()

    def __init__(
        self,
        path: Path,
        *,
        speed: float | None = None,
        method: str | None = None,
        clock: Callable[[], float] = monotonic,
    ) -> None:
        self._path, self._method, self._clock = path, method, clock
        self._began: float | None = None
        super().__init__(path)
        self._speed = speed or max((self._last - self._first) / _USUAL_LENGTH, 1.0)

    def _prepare(self, test: FieldTest) -> None:
        span, self._zero = test.span(), test.zero()
        if span is None:
            raise InputError(f"{self._path} holds no readings to replay. Record some first.")
        self._first, self._last = span
        if self._zero is not None:
            lead = _BASELINE_SHARE * max(self._last - self._zero, 0)
            self._first = min(max(self._first, self._zero - lead), self._last)
        # A mistaken method is refused now, and not once the screen is up.
        test.assess(until=0.0, method=self._method)

    def now(self) -> float:
        if self._began is None:
            self._began = self._clock()
        return min(self._first + self._speed * (self._clock() - self._began), self._last)

    def status(self) -> Status:
        now = self.now()
        with self._readings.borrow() as test:
            sensors = tuple(
                SensorStatus(s.name, s.measures, s.value, None if s.time is None else now - s.time)
                for s in test.latest(now)
            )
        if now >= self._last:
            return Status(now, "Replay ended", sensors, ended=True)
        return Status(now, f"Replay ×{number(self._speed, 2)}", sensors)

    def assess(self, status: Status) -> Assessment:
        with self._fitting.borrow() as test:
            if status.ended:
                return test.assess(method=self._method)
            if self._zero is None:
                return test.assess_at(status.time, self._method)
            return test.assess(until=status.time - self._zero, method=self._method)

    def mark(self, kind: MarkKind, time: float) -> None:
        raise InputError("A replay cannot be marked. Open the database with headwatch watch.")

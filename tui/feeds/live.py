"""A database that a recorder may be writing."""

import time as wall
from dataclasses import replace
from pathlib import Path

from analysis.marks import MarkKind
from analysis.results import Assessment
from daq.field_test import FieldTest, Latest
from daq.store import Event, Heartbeat, Store
from tui.feeds.connections import Connected
from tui.feeds.feed import SensorStatus, Status

# A sensor is silent once it has missed this many readings, and this many seconds have passed.
_MISSED_READINGS = 3
_LEAST_SILENCE = 5.0
# For a sensor that sends when it chooses.
_UNKNOWN_INTERVAL = 60.0


class LiveFeed(Connected):
    def __init__(self, database: Path) -> None:
        self._database = database
        self._heartbeat: Heartbeat | None = None
        super().__init__(database)
        self.marks: tuple[MarkKind, ...] = (
            ("slug",) if self.plan.kind == "slug" else ("pump-on", "pump-off")
        )

    def _prepare(self, test: FieldTest) -> None:
        self._heartbeat = Heartbeat.read(test.store) if test.store else None

    def now(self) -> float:
        # The recorder's clock runs on between heartbeats, and after the last one.
        beat = self._heartbeat
        return beat.time + max(wall.time() - beat.wall_time, 0) if beat else wall.time()

    def status(self) -> Status:
        with self._readings.borrow() as test:
            self._heartbeat = beat = Heartbeat.read(test.store) if test.store else None
            now = self.now()
            sensors = tuple(_sensor(latest, now, beat) for latest in test.latest(now))
        if beat and beat.alive:
            return Status(now, "Recording", sensors, recording=True)
        return Status(now, "NOT RECORDING", sensors, alarm=True, ended=not (beat and beat.running))

    def assess(self, status: Status) -> Assessment:
        with self._fitting.borrow() as test:
            return test.assess() if status.ended else test.assess_at(status.time)

    def mark(self, kind: MarkKind, time: float) -> None:
        with Store(self._database) as store:
            store.write(events=[Event(time, kind, by_operator=True)])


class DemoFeed(LiveFeed):
    """A simulated test, which must not pass for a real one and whose end is no alarm."""

    def status(self) -> Status:
        status = super().status()
        if status.ended:
            sensors = tuple(replace(s, age=None, problem=None) for s in status.sensors)
            return replace(status, source="Demo ended", sensors=sensors, alarm=False)
        return replace(status, source="Demo") if status.recording else status


def _sensor(latest: Latest, now: float, beat: Heartbeat | None) -> SensorStatus:
    age = None if latest.time is None else max(now - latest.time, 0.0)
    return SensorStatus(
        latest.name, latest.measures, latest.value, age, _problem(latest.name, age, beat)
    )


def _problem(name: str, age: float | None, beat: Heartbeat | None) -> str | None:
    if beat is None or not beat.alive:
        return "not recording"
    if name in beat.faults:
        return beat.faults[name]
    if age is None:
        return "no reading yet"
    patience = max(_MISSED_READINGS * beat.intervals.get(name, _UNKNOWN_INTERVAL), _LEAST_SILENCE)
    return "silent" if age > patience else None

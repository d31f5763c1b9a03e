"""A database that a recorder may be writing."""

import math
import time as wall
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from analysis.marks import MarkKind
from analysis.results import Assessment
from daq.field_test import FieldTest, Latest
from daq.recorder import is_recording
from daq.recorder.journal import CURE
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
        beat = self._heartbeat
        return beat.now() if beat else wall.time()

    def status(self) -> Status:
        with self._readings.borrow() as test:
            self._heartbeat = beat = Heartbeat.read(test.store) if test.store else None
            now = self.now()
            latest = test.latest(now)
        if unsaved := self._why_unsaved(beat):
            sensors = tuple(_sensor(one, now, unsaved) for one in latest)
            return Status(now, "NOT SAVING", sensors, alarm=True)
        if beat and beat.alive:
            sensors = tuple(_sensor(one, now, self._problem(one, now, beat)) for one in latest)
            return Status(now, ", ".join(["Recording", *_cautions(beat)]), sensors, recording=True)
        sensors = tuple(_sensor(one, now, "not recording") for one in latest)
        return Status(now, "NOT RECORDING", sensors, alarm=True, ended=not (beat and beat.running))

    def _why_unsaved(self, beat: Heartbeat | None) -> str | None:
        """What keeps a recorder that is still there from writing."""
        if beat is None or not beat.running or (beat.alive and not beat.trouble):
            return None
        if not is_recording(self._database):
            return None if not beat.alive else "the recorder has ended with readings unsaved"
        if not beat.alive:
            return f"the recorder runs but writes nothing. {CURE}"
        dropped = f", {beat.dropped} dropped" if beat.dropped else ""
        return f"{beat.trouble} {beat.held} readings are held in memory{dropped}. {CURE}"

    def _problem(self, latest: Latest, now: float, beat: Heartbeat) -> str | None:
        if latest.name in beat.faults:
            return beat.faults[latest.name]
        by_hand = any(sensor.by_hand and sensor.name == latest.name for sensor in self.plan.sensors)
        if latest.time is None:
            return "no reading yet"
        interval = beat.intervals.get(latest.name, math.inf if by_hand else _UNKNOWN_INTERVAL)
        patience = max(_MISSED_READINGS * interval, _LEAST_SILENCE)
        return "silent" if now - latest.time > patience else None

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


def _sensor(latest: Latest, now: float, problem: str | None) -> SensorStatus:
    age = None if latest.time is None else max(now - latest.time, 0.0)
    return SensorStatus(latest.name, latest.measures, latest.value, age, problem)


def _cautions(beat: Heartbeat) -> Iterator[str]:
    if beat.doubted_since is not None:
        yield "SET THE CLOCK"
    if beat.space_is_low:
        yield f"ONLY {(beat.free_space or 0) / 1e6:.0f} MB FREE"
    if beat.dropped:
        yield f"{beat.dropped} dropped"

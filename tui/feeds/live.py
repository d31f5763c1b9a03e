"""A database that a recorder may be writing."""

import time as wall
from collections.abc import Iterator
from dataclasses import replace

from daq.dataset.decisions import can_undo, decided, in_force
from daq.dataset.field_test import FieldTest, Latest, open_test
from daq.recorder import is_recording
from daq.store import Event, Heartbeat
from daq.store.errors import CURE
from tui.feeds.feed import LOG_LENGTH, SensorStatus, Status
from tui.feeds.fitting import Fitting
from tui.feeds.playback import Playback
from tui.feeds.rounds import next_due

# A sensor is silent once it has missed this many readings, and this many seconds have passed.
_MISSED_READINGS = 3
_LEAST_SILENCE = 5.0
# For a sensor that sends when it chooses.
_UNKNOWN_INTERVAL = 60.0
_CHANGES = ("pump-on", "pump-off", "slug")
_DEAD = "The recorder has stopped, and readings are being lost. Quit, and run the plan again."


class LiveFeed(Fitting):
    playback: Playback | None = None

    def _prepare(self, test: FieldTest) -> None:
        self._heartbeat = Heartbeat.read(test.store) if test.store else None
        self.takes_entries = test.store is not None
        self._opened, self._seen_alive = self.now(), False
        self._wired = {sensor.name for sensor in self.plan.sensors if not sensor.by_hand}
        self._by_hand = {sensor.name for sensor in self.plan.sensors} - self._wired

    def now(self) -> float:
        beat = self._heartbeat
        return beat.now() if beat else wall.time()

    def status(self) -> Status:
        with self._readings.borrow() as test:
            self._heartbeat = beat = Heartbeat.read(test.store) if test.store else None
            now = self.now()
            latest = test.latest(now)
            log = test.store.events() if test.store else []
        events = in_force(log)
        status = Status(
            now,
            "Recording",
            decided(self.plan.setup, events),
            log=tuple(log[-LOG_LENGTH:]),
            last_entry=next(filter(can_undo, reversed(events)), None),
        )
        if unsaved := self._why_unsaved(beat):
            sensors = tuple(_sensor(one, now, "not saving") for one in latest)
            alarms = {"not-saving": f"NOT SAVING: {unsaved}"}
            return replace(status, source="NOT SAVING", sensors=sensors, stale=True, alarms=alarms)
        alive, stopped = bool(beat and beat.alive), bool(beat and not beat.running)
        self._seen_alive |= alive
        # Entries go straight to the database, so a test by hand needs no recorder.
        if alive or (self._by_hand and not self._wired and not stopped):
            return self._recording(status, latest, events, beat if alive else None)
        died = bool(beat and beat.running)
        return replace(
            status,
            source="NOT RECORDING",
            sensors=tuple(_sensor(one, now, "not recording") for one in latest),
            stale=True,
            ended=not died,
            # Looking at a test that ended in good order is no cause for a bell.
            alarms={"recorder": _DEAD} if died or self._seen_alive else {},
        )

    def _recording(
        self, status: Status, latest: list[Latest], events: list[Event], beat: Heartbeat | None
    ) -> Status:
        now = status.time
        changes = [event.time for event in events if event.kind in _CHANGES]
        change = max([*changes, *([] if self._changed is None else [self._changed])], default=None)
        sensors, alarms = [], dict(_cautions(beat)) if beat else {}
        for one in latest:
            problem = _problem(one, now, beat) if beat and one.name in self._wired else None
            sensor = _sensor(one, now, problem)
            if one.name in self._by_hand and one.measures != "flow":
                if change is not None:
                    sensor = replace(sensor, due=next_due(change, one.time))
                elif one.time is None:  # the static level
                    sensor = replace(sensor, due=self._opened)
            starting = one.time is None and now - self._opened < _UNKNOWN_INTERVAL
            if problem and not starting:
                alarms[f"sensor {one.name}"] = f"Sensor {one.name}: {problem.rstrip('.')}."
            sensors.append(sensor)
        source = "Recording" + (f", {beat.dropped} dropped" if beat and beat.dropped else "")
        return replace(status, source=source, sensors=tuple(sensors), recording=True, alarms=alarms)

    def _why_unsaved(self, beat: Heartbeat | None) -> str | None:
        """What keeps a recorder that is still there from writing."""
        if beat is None or not beat.running or (beat.alive and not beat.trouble):
            return None
        if not is_recording(self.path):
            return None if not beat.alive else "the recorder has ended with readings unsaved"
        if not beat.alive:
            return f"the recorder runs but writes nothing. {CURE}"
        dropped = f", {beat.dropped} dropped" if beat.dropped else ""
        return f"{beat.trouble} {beat.held} readings are held in memory{dropped}. {CURE}"

    def enter(self, event: Event) -> None:
        # A connection of its own, so that an entry waits for no fit.
        with open_test(self.path) as test:
            test.enter(event)


class DemoFeed(LiveFeed):
    """A simulated test, which must not pass for a real one and whose end is no alarm."""

    def status(self) -> Status:
        status = super().status()
        if status.ended:
            sensors = tuple(replace(s, age=None, problem=None) for s in status.sensors)
            return replace(status, source="Demo ended", sensors=sensors, stale=False, alarms={})
        return replace(status, source="Demo") if status.recording else status


def _sensor(latest: Latest, now: float, problem: str | None) -> SensorStatus:
    age = None if latest.time is None else max(now - latest.time, 0.0)
    return SensorStatus(latest.name, latest.measures, latest.value, age, problem, latest.well)


def _problem(latest: Latest, now: float, beat: Heartbeat) -> str | None:
    if latest.name in beat.faults:
        return beat.faults[latest.name]
    if latest.time is None:
        return "no reading yet"
    interval = beat.intervals.get(latest.name, _UNKNOWN_INTERVAL)
    return (
        "silent" if now - latest.time > max(_MISSED_READINGS * interval, _LEAST_SILENCE) else None
    )


def _cautions(beat: Heartbeat) -> Iterator[tuple[str, str]]:
    if beat.doubted_since is not None:
        yield "clock", "SET THE CLOCK: the computer lost its time, so the elapsed time is short."
    if beat.space_is_low:
        yield "disk", f"Only {(beat.free_space or 0) / 1e6:.0f} MB of disk is free. Make room."

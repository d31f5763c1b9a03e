"""Noticing that a sensor's own clock is off."""

import math

from daq.drivers.driver import Sink

_AHEAD = 5.0  # s; no delay can explain a time in the future
_BEHIND = 30.0  # s beyond the sensor's interval
_MESSAGES, _SPAN = 3, 5.0  # the least evidence for a slow clock: so many, over so many seconds
_REMIND_AFTER = 600.0


class ClockWatch:
    """A late message looks like a slow clock, but a backlog catches up and a slow clock never does.

    So a clock is called slow only when the lag of successive messages fails to shrink.
    """

    def __init__(self, sensor: str, sink: Sink) -> None:
        self._sensor = sensor
        self._sink = sink
        self._first = (0.0, 0.0)  # the arrival and lag of the first in a run of late messages
        self._late = 0
        self._complaint: str | None = None
        self._reminded = -math.inf

    def observe(self, measured: float, arrival: float, interval: float) -> None:
        """Take the newest time in a message that was sent just now, as far as is known."""
        lag = arrival - measured
        if lag > _BEHIND + interval:
            self._observe_late(lag, arrival)
            return
        self._late = 0
        if lag < -_AHEAD:
            self._flag(lag, arrival)
        elif self._complaint and -_AHEAD / 2 < lag < _BEHIND / 2:  # margins, against flapping
            self._complaint, self._reminded = None, -math.inf
            self._sink.note("sensor-clock-cleared", self._sensor)

    def _observe_late(self, lag: float, arrival: float) -> None:
        if not self._late:
            self._first = arrival, lag
        self._late += 1
        span, gained = arrival - self._first[0], self._first[1] - lag
        if self._late >= _MESSAGES and span >= _SPAN:
            self._late = 0
            if gained < span / 2:
                self._flag(lag, arrival)

    def _flag(self, lag: float, arrival: float) -> None:
        if self._complaint is None:
            how = "behind this computer's, or its messages are delayed" if lag > 0 else "ahead"
            offset = round(lag)
            self._complaint = (
                f"its clock is {abs(offset):.10g} s {how}. Compare both clocks, "
                f"then set the wrong one or add {offset:+.10g} s as clock_offset."
            )
            self._sink.note("sensor-clock", self._sensor, self._complaint)
        # The next good reading clears a fault, so it is raised again now and then.
        if arrival >= self._reminded + _REMIND_AFTER:
            self._reminded = arrival
            self._sink.fault(self._sensor, self._complaint)

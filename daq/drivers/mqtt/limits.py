"""Bounding a sensor's message rate, and accounting for all that is dropped."""

import math
from collections import Counter

from daq.drivers.driver import Sink

MESSAGES_A_SECOND = 1000
LONGEST_BURST = 50_000  # a broker's backlog comes all at once

_REPORT_EVERY = 10.0


class Limits:
    """`now` is real time, which a simulation does not speed up."""

    def __init__(self, sensor: str, sink: Sink) -> None:
        self._sensor = sensor
        self._sink = sink
        self._allowance = float(LONGEST_BURST)
        self._last = self._reported = -math.inf
        self._dropped = Counter[str]()

    def admit(self, now: float) -> bool:
        earned = (now - self._last) * MESSAGES_A_SECOND
        self._allowance, self._last = min(self._allowance + earned, LONGEST_BURST), now
        if self._allowance < 1:
            self.drop(f"more than {MESSAGES_A_SECOND} came a second. Slow the sensor down.", now)
            return False
        self._allowance -= 1
        return True

    def drop(self, reason: str, now: float) -> None:
        self._dropped[reason] += 1
        self.report(now)

    def report(self, now: float = math.inf) -> None:
        """Note the counts, if it is time. Without `now`, it is."""
        if self._dropped and now >= self._reported + _REPORT_EVERY:
            for reason, count in self._dropped.items():
                text = f"{count} {'message' if count == 1 else 'messages'} dropped: {reason}"
                self._sink.note("dropped", self._sensor, text)
                self._sink.fault(self._sensor, f"messages are dropped: {reason}")
            self._dropped.clear()
            if math.isfinite(now):
                self._reported = now

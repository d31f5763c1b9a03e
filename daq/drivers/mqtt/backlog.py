"""Judging whether a message may have waited at the broker, which MQTT does not say."""

_WINDOW = 2.0  # s
_FEW = 20  # messages; Mosquitto sends a backlog so many at a time
_LONGEST = 60.0


class Backlog:
    """Begins on resuming a session or after a stall, and ends with the first quiet spell."""

    def __init__(self, now: float) -> None:
        self._end = now + _LONGEST
        self._window_end = now + _WINDOW
        self._count = 0

    def includes(self, now: float) -> bool:
        """Count a message, and say whether it may be part of the backlog."""
        while self._window_end <= now < self._end:
            if self._count < _FEW:
                self._end = self._window_end
            self._window_end, self._count = self._window_end + _WINDOW, 0
        self._count += 1
        return now < self._end

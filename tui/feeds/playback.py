"""A replay's clock, which can be paused, sped up and moved."""

from collections.abc import Callable

_SLOWEST, _FASTEST = 0.1, 1e6


class Playback:
    def __init__(self, first: float, last: float, speed: float, clock: Callable[[], float]) -> None:
        self.first, self.last, self.speed, self._clock = first, last, speed, clock
        self.paused = False
        # A position and when it held. It is first set once the screen is up.
        self._anchor: tuple[float, float] | None = None

    def now(self) -> float:
        position, then = self._anchor = self._anchor or (self.first, self._clock())
        played = 0.0 if self.paused else self.speed * (self._clock() - then)
        return min(position + played, self.last)

    def seek(self, time: float) -> None:
        self._anchor = min(max(time, self.first), self.last), self._clock()

    def skip(self, share: float) -> None:
        """Move by a share of the whole."""
        self.seek(self.now() + share * (self.last - self.first))

    def toggle_pause(self) -> None:
        self.seek(self.now())
        self.paused = not self.paused

    def change_speed(self, factor: float) -> None:
        self.seek(self.now())
        self.speed = min(max(self.speed * factor, _SLOWEST), _FASTEST)

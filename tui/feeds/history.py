"""How the estimates have moved, kept evenly in log time so that its size is bounded."""

import math
from collections.abc import Mapping

from analysis.results import Estimate

Point = tuple[float, Mapping[str, Estimate]]

_PER_DECADE = 8
_DECADES = 3
_EARLIEST = 1.0  # seconds


def _slot(elapsed: float) -> int:
    return math.floor(_PER_DECADE * math.log10(elapsed))


class History:
    """Written by one thread. Others may read `points`, which is replaced whole."""

    def __init__(self) -> None:
        self.points: tuple[Point, ...] = ()
        self._slots: dict[int, Point] = {}
        self._now = 0.0

    def clear(self) -> None:
        self._slots, self.points = {}, ()

    def advance(self, elapsed: float, parameters: Mapping[str, Estimate]) -> None:
        """Move the present, which a replay may also move back."""
        self._now = elapsed
        self.add(elapsed, parameters)

    def add(self, elapsed: float, parameters: Mapping[str, Estimate]) -> None:
        # A moment without a fit is kept too, so that it is not tried again.
        if elapsed >= _EARLIEST:
            self._slots[_slot(elapsed)] = elapsed, parameters
        kept = (point for _, point in sorted(self._slots.items()))
        self.points = tuple(point for point in kept if point[1] and point[0] <= self._now)

    def gap(self) -> float | None:
        """An earlier time without an estimate. Coarse steps come first, to show the shape early."""
        if self._now < _EARLIEST:
            return None
        last = _slot(self._now)
        slots = range(max(last - _DECADES * _PER_DECADE, _slot(_EARLIEST)), last)
        missing = [slot for slot in slots if slot not in self._slots]
        if not missing:
            return None
        slot = max(missing, key=lambda slot: (math.gcd(slot, _PER_DECADE), slot))
        return float(10 ** ((slot + 0.5) / _PER_DECADE))

"""Times for readings that are stamped as they arrive."""


class Arrivals:
    """Keeps times apart, since the store takes two readings at one time for a repeat."""

    def __init__(self) -> None:
        self._last = 0.0

    def stamp(self, arrival: float) -> float:
        close = 0 <= self._last - arrival < 1  # further back, the clock itself was set
        self._last = self._last + 1e-6 if close else arrival
        return self._last

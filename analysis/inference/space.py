"""The coordinates in which a fit moves: logarithms where it can, and all of a like size."""

from collections.abc import Iterable, Sequence

import numpy as np

from analysis.hydraulics.parameters import describe
from analysis.hydraulics.solution import Limits, Values
from analysis.numerics.arrays import Array, Mask

_INSIDE = 1e-6
_AT_LIMIT = 0.01


class Space:
    def __init__(self, names: Sequence[str], limits: Limits) -> None:
        self.names = tuple(names)
        self.parameters = natural = [describe(name) for name in names]
        low, high = np.reshape(
            [limits.get(n, (p.lowest, p.highest)) for n, p in zip(names, natural, strict=True)],
            (-1, 2),
        ).T
        self.shifted = np.array([p.origin is not None for p in natural], dtype=bool)
        self._origin = np.array([p.origin or 0.0 for p in natural])
        self._logarithmic = self.shifted | np.array([p.logarithmic for p in natural], dtype=bool)
        self._scale = np.where(self._logarithmic, 1.0, np.minimum((high - low) / 10, 5.0))
        self._low, self._high = low, high
        self.lower, self.upper = self.coordinates(low), self.coordinates(high)

    def coordinates(self, values: Array) -> Array:
        """Of values along the last axis."""
        logarithms = np.log(np.where(self._logarithmic, values - self._origin, 1.0))
        return np.where(self._logarithmic, logarithms, values / self._scale)

    def encode(self, cases: Iterable[Values]) -> Array:
        """A row for each case, strictly inside the limits."""
        table = np.array([[values[name] for name in self.names] for values in cases], dtype=float)
        return self.inside(self.coordinates(np.clip(table, self._low, self._high)))

    def inside(self, points: Array) -> Array:
        return np.minimum(np.maximum(points, self.lower + _INSIDE), self.upper - _INSIDE)

    def _values(self, points: Array) -> Array:
        raised = np.exp(points * self._logarithmic) + self._origin
        return np.where(self._logarithmic, raised, points * self._scale)

    def decode(self, point: Array) -> dict[str, float]:
        return dict(zip(self.names, self._values(point).tolist(), strict=True))

    def columns(self, points: Array) -> dict[str, Array]:
        """Many points at once, as a column for each parameter."""
        return dict(zip(self.names, self._values(points).T[..., None], strict=True))

    def at_limit(self, point: Array) -> Mask:
        return np.minimum(point - self.lower, self.upper - point) < _AT_LIMIT

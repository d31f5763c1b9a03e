"""The coordinates in which a fit moves: logarithms where it can, and all of a like size."""

import math
from collections.abc import Sequence

import numpy as np

from analysis.method import Limits, Values
from analysis.numerics.arrays import Array
from analysis.site.parameters import describe


class Space:
    def __init__(self, names: Sequence[str], limits: Limits) -> None:
        self.names = tuple(names)
        natural = [describe(name) for name in names]
        low, high = np.reshape(
            [limits.get(n, (p.lowest, p.highest)) for n, p in zip(names, natural, strict=True)],
            (-1, 2),
        ).T
        self._logarithmic = np.array([p.logarithmic for p in natural], dtype=bool)
        self._scale = np.where(self._logarithmic, 1.0, np.minimum((high - low) / 10, 5.0))
        self._low, self._high = low, high
        self.lower, self.upper = self._encode(low), self._encode(high)

    def _encode(self, values: Array) -> Array:
        logarithms = np.log(np.where(self._logarithmic, values, 1.0))
        return np.where(self._logarithmic, logarithms, values / self._scale)

    def encode(self, values: Values) -> Array:
        """A point strictly inside the limits."""
        inside = np.clip([values[name] for name in self.names], self._low, self._high)
        return np.clip(self._encode(inside), self.lower + 1e-6, self.upper - 1e-6)

    def decode(self, point: Array) -> dict[str, float]:
        return {
            name: math.exp(x) if logarithmic else x * scale
            for name, x, logarithmic, scale in zip(
                self.names, point.tolist(), self._logarithmic, self._scale.tolist(), strict=True
            )
        }

    def at_limit(self, point: Array) -> set[str]:
        near = np.minimum(point - self.lower, self.upper - point) < 0.01
        return {name for name, hit in zip(self.names, near, strict=True) if hit}

"""Seeded errors like a transducer's."""

import math

import numpy as np

from analysis.numerics.arrays import Array

DRIFT_TIME = 3 * 3600.0


class Noise:
    """White noise on a drift that forgets its past over `drift_time` (Ornstein-Uhlenbeck)."""

    def __init__(
        self,
        seed: int | list[int],
        white: float,
        drift: float = 0.0,
        drift_time: float = DRIFT_TIME,
    ) -> None:
        self._random = np.random.default_rng(seed)
        self._white, self._drift, self._drift_time = white, drift, drift_time
        self._time, self._state = -math.inf, 0.0

    def at(self, times: Array) -> Array:
        """The errors of readings at these times, which follow those asked for before."""
        errors: Array = self._white * self._random.standard_normal(len(times))
        if self._drift and len(times):
            kept = np.exp(-np.abs(np.diff(times, prepend=self._time)) / self._drift_time)
            fresh = self._drift * np.sqrt(1 - kept**2) * self._random.standard_normal(len(times))
            states = []
            for old, new in zip(kept.tolist(), fresh.tolist(), strict=True):
                self._state = old * self._state + new
                states.append(self._state)
            self._time = float(times[-1])
            errors += states
        return errors

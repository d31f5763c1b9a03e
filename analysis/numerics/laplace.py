"""Laplace inversion from real values of the transform, shared between times.

Like Stehfest's formula, f(t) = Σ wₖ·pₖ·F(pₖ), but with pₖ = exp(k·STEP)/t. On a grid with the same
step, neighbouring times then need the same p, so a whole curve costs about fifty evaluations.

A diffusive response is a mixture of decays exp(−a·t). The weights are those that best invert
1/(p + a) for every a > 0, which they do to about 1e-6. They reach only 3e3, against 8e6 for twelve
of Stehfest's terms, so rounding does not disturb a finite difference. A transform with complex
poles must have them taken out first.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.numerics.arrays import Array
from analysis.numerics.grid import STEP, LogGrid

_LOWEST, _HIGHEST = -8, 17

Transform = Callable[[Array], Array]


@cache
def _weights() -> Array:
    p = np.exp(STEP * np.arange(_LOWEST, _HIGHEST + 1))
    a = np.exp(np.linspace(-14, 14, 600))[:, None]
    # Responses that grow without limit lean on the slowest decays.
    emphasis = 1 + np.maximum(a, 1e-3) ** -0.5 + np.minimum(a, 1e3) ** 0.25
    fitted = np.linalg.lstsq(emphasis * p / (p + a), emphasis * np.exp(-a), rcond=1e-16)[0]
    return np.asarray(fitted[:, 0], dtype=np.float64)


def invert(transform: Transform, grid: LogGrid) -> Array:
    """The inverse at the grid's times. `transform` maps p to values along its last axis."""
    stride = grid.refinement
    p = np.exp(
        grid.step * np.arange(_LOWEST * stride - grid.last, _HIGHEST * stride - grid.first + 1)
    )
    windows = sliding_window_view(p * transform(p), (_HIGHEST - _LOWEST) * stride + 1, axis=-1)
    inverse: Array = windows[..., ::-1, ::stride] @ _weights()
    return inverse


def invert_at(transform: Transform, times: Array) -> Array:
    """The inverse at any positive times."""
    grid = LogGrid.spanning(times, refinement=2)
    return grid.interpolate(invert(transform, grid), times)

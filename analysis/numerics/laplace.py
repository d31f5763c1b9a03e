"""Laplace inversion from real values of the transform, shared between times.

Like Stehfest's (1970) formula, f(t) = Σ wₖ·pₖ·F(pₖ), but with pₖ = exp(k·STEP)/t, as in the digital
filters of geophysics (Ghosh, 1971). On a grid with the same step, neighbouring times then need the
same p, so a whole curve costs about fifty evaluations.

A diffusive response is a mixture of decays exp(−a·t). The weights are those that best invert
1/(p + a) for every a > 0, which they do to about 1e-6. They reach only 3e3, against 8e6 for twelve
of Stehfest's terms, so rounding does not disturb a finite difference. A transform with complex
poles must have them taken out first.
"""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from analysis.numerics.arrays import Array
from analysis.numerics.grid import STEP, LogGrid

_LOWEST, _HIGHEST = -8, 17


@cache
def _weights() -> Array:
    p = np.exp(STEP * np.arange(_LOWEST, _HIGHEST + 1))
    a = np.exp(np.linspace(-14, 14, 600))[:, None]
    # Responses that grow without limit lean on the slowest decays.
    emphasis = 1 + np.maximum(a, 1e-3) ** -0.5 + np.minimum(a, 1e3) ** 0.25
    fitted = np.linalg.lstsq(emphasis * p / (p + a), emphasis * np.exp(-a), rcond=1e-16)[0]
    return np.asarray(fitted[:, 0], dtype=np.float64)


@lru_cache(maxsize=64)
def _filter(count: int, stride: int) -> Array:
    matrix, times = np.zeros((count + (_HIGHEST - _LOWEST) * stride, count)), np.arange(count)
    for k, weight in enumerate(_weights()):
        matrix[times[::-1] + k * stride, times] = weight
    return matrix


@lru_cache(maxsize=64)
def nodes(grid: LogGrid) -> Array:
    """The values of p, rising, at which a transform is needed for the grid's times."""
    stride = grid.refinement
    exponents = np.arange(_LOWEST * stride - grid.last, _HIGHEST * stride - grid.first + 1)
    return np.asarray(np.exp(grid.step * exponents))


def step_response(transfer: Array, grid: LogGrid) -> Array:
    """The inverse of transfer/p at the grid's times. The nodes run along the last axis."""
    matrix = _filter(len(grid.times), grid.refinement)
    inverse: Array = transfer.reshape(-1, len(matrix)) @ matrix
    return inverse.reshape(*transfer.shape[:-1], -1)


def invert_at(transform: Callable[[Array], Array], times: Array) -> Array:
    """The inverse at any positive times. `transform` maps p to values along its last axis."""
    grid = LogGrid.spanning(times, refinement=2)
    p = nodes(grid)
    return grid.interpolate(step_response(p * transform(p), grid), times)

"""Finding the least sum of squares, by finite differences and a trust region."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from analysis.inference.problem import Problem
from analysis.inference.space import Space
from analysis.numerics.arrays import Array

# Far above the noise of the Laplace inversion, which stalls the optimiser's default step.
STEP = 1e-5


def slopes(function: Callable[[Array], Array], point: Array, here: Array) -> Array:
    """A function's derivatives at a point, a column for each coordinate."""
    columns = [(function(point + STEP * unit) - here) / STEP for unit in np.eye(len(point))]
    return np.reshape(columns, (len(point), len(here))).T


def sparse_slopes(
    function: Callable[[Array], Array], point: Array, here: Array, space: Space, problem: Problem
) -> Array:
    """As `slopes`. Parameters that each belong to one well can all be nudged at once."""
    parts = {well.name: part for well, part in zip(problem.wells, problem.parts, strict=True)}
    own = {k: parts[name.partition(":")[2]] for k, name in enumerate(space.names) if ":" in name}
    if len(own) < 2:
        return slopes(function, point, here)
    units, jacobian = np.eye(len(point)), np.zeros((len(here), len(point)))
    together = (function(point + STEP * units[list(own)].sum(axis=0)) - here) / STEP
    for k, unit in enumerate(units):
        if k in own:
            jacobian[own[k], k] = together[own[k]]
        else:
            jacobian[:, k] = (function(point + STEP * unit) - here) / STEP
    return jacobian


class _Rejoined(Exception):
    """A descent has come into the valley that an earlier one already followed to its end."""


def descend(
    misfit: Callable[[Array], Array],
    space: Space,
    starts: list[Array],
    problem: Problem,
) -> list[tuple[float, Array]]:
    """The cost and the point of each different minimum that the starts converge on."""
    last: dict[bytes, Array] = {}
    results: list[tuple[float, Array]] = []

    def remembered(point: Array) -> Array:
        key = point.tobytes()
        if key not in last:
            last.clear()
            last[key] = misfit(point)
        return last[key]

    def jacobian(point: Array) -> Array:
        here = remembered(point)
        if any(
            np.abs(point - end).max() < 0.15 and here @ here / 2 > cost for cost, end in results
        ):
            raise _Rejoined
        return sparse_slopes(misfit, point, here, space, problem)

    for start in starts:
        # Measured from the start, so that the first trust region has a radius of one.
        try:
            result = least_squares(
                lambda move, start=start: remembered(start + move),
                np.zeros(len(start)),
                lambda move, start=start: jacobian(start + move),
                bounds=(space.lower - start, space.upper - start),
                ftol=1e-5,
                xtol=1e-6,
                gtol=1e-12,
                max_nfev=120,
            )
        except (_Rejoined, ValueError, np.linalg.LinAlgError):  # or the solution overflowed here
            continue
        if result.success:
            results.append((result.cost, start + result.x))
    return results

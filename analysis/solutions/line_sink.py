"""The Theis response, from which most pumping solutions are built or started."""

from collections.abc import Sequence

import numpy as np
from scipy.special import exp1

from analysis.inference.problem import PumpingProblem
from analysis.method import Values, radius
from analysis.numerics.arrays import Array
from analysis.site.geometry import Well


def theis_drawdown(values: Values, distances: Array, times: Array) -> Array:
    """Drawdown per unit rate, with the times along a new last axis."""
    transmissivity = values["transmissivity"]
    u = distances[..., None] ** 2 * values["storativity"] / (4 * transmissivity * times)
    drawdown: Array = exp1(u) / (4 * np.pi * transmissivity)
    return drawdown


def radii(wells: Sequence[Well]) -> Array:
    return np.array([radius(well) for well in wells])


def theis_guess(problem: PumpingProblem) -> dict[str, float]:
    return theis_guesses(problem)[0]


def theis_guesses(problem: PumpingProblem) -> list[dict[str, float]]:
    """The best Theis curves on a coarse scan of diffusivity, with T in closed form: through all
    the readings, and through the early ones, before any other regime."""
    if problem.guesses:
        return problem.guesses
    distances, times = radii(problem.wells), problem.grid.times
    slowest = distances.min() ** 2 / (12 * problem.time.max())
    fastest = distances.max() ** 2 / problem.time.min() * (1e12 if problem.is_single_well else 1e5)
    diffusivity = np.geomspace(slowest, fastest, 30)
    unit = {"transmissivity": 1.0, "storativity": 1.0}
    responses = theis_drawdown(unit, distances[:, None] / np.sqrt(diffusivity), times)
    shapes = problem.superpose(responses)
    for share in (1.0, 0.6, 0.35):
        early = problem.time <= np.quantile(problem.time, share)
        if share == 1 or early.sum() >= 3:
            overlap = np.maximum(shapes[:, early] @ problem.observed[early], 1e-100)
            size = np.maximum(np.sum(shapes[:, early] ** 2, axis=1), 1e-100)
            best = np.argmax(overlap**2 / size)
            found = float(np.clip(size[best] / overlap[best], 1e-12, 10))
            problem.guesses.append(
                {"transmissivity": found, "storativity": found / diffusivity[best]}
            )
    return problem.guesses


def reach(values: Values, time: float) -> float:
    """The distance at which u = 1."""
    return float(np.sqrt(4 * values["transmissivity"] * time / values["storativity"]))


def storage_time(casing_radius: float, values: Values) -> float:
    """When well-bore storage has passed: 25·rc²/T (Papadopulos and Cooper, 1967)."""
    return 25 * casing_radius**2 / values["transmissivity"]

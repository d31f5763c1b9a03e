"""The Theis response, from which most pumping solutions are built or started."""

from collections.abc import Sequence

import numpy as np
from scipy.special import exp1

from analysis.arrays import Array
from analysis.fitting.problem import PumpingProblem
from analysis.method import Values, radius
from analysis.site import Site, Well


def theis_drawdown(values: Values, distances: Array, times: Array) -> Array:
    """Drawdown per unit rate, with the times along a new last axis."""
    transmissivity = values["transmissivity"]
    u = distances[..., None] ** 2 * values["storativity"] / (4 * transmissivity * times)
    drawdown: Array = exp1(u) / (4 * np.pi * transmissivity)
    return drawdown


def radii(wells: Sequence[Well]) -> Array:
    return np.array([radius(well) for well in wells])


def theis_guess(problem: PumpingProblem) -> dict[str, float]:
    """The best Theis curve on a coarse scan of diffusivity; T then follows in closed form."""
    distances, times = radii(problem.wells), problem.grid.times
    slowest = distances.min() ** 2 / (12 * problem.time.max())
    fastest = distances.max() ** 2 / problem.time.min() * (1e12 if problem.is_single_well else 1e5)
    diffusivity = np.geomspace(slowest, fastest, 30)
    unit = {"transmissivity": 1.0, "storativity": 1.0}
    responses = theis_drawdown(unit, distances[:, None] / np.sqrt(diffusivity), times)
    shapes = problem.superpose(responses)
    overlap = np.maximum(shapes @ problem.observed, 1e-100)
    size = np.maximum(np.sum(shapes**2, axis=1), 1e-100)
    best = np.argmax(overlap**2 / size)
    transmissivity = float(np.clip(size[best] / overlap[best], 1e-12, 10))
    return {"transmissivity": transmissivity, "storativity": transmissivity / diffusivity[best]}


def theis_guesses(problem: PumpingProblem) -> list[dict[str, float]]:
    """The guess from all readings, and guesses from the early ones, before any other regime."""
    guesses = [theis_guess(problem)]
    for share in (0.6, 0.35):
        early = problem.keeping(problem.time <= np.quantile(problem.time, share))
        if len(early.time) >= 3:
            guesses.append(theis_guess(early))
    return guesses


def reach(values: Values, time: float) -> float:
    """The distance at which u = 1."""
    return float(np.sqrt(4 * values["transmissivity"] * time / values["storativity"]))


def storage_time(site: Site, values: Values) -> float:
    """When well-bore storage has passed: 25·rc²/T (Papadopulos and Cooper, 1967)."""
    return 25 * (site.control.casing_radius or 0.0) ** 2 / values["transmissivity"]

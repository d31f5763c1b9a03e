"""Theis (1935): a confined aquifer without bounds, pumped by a fully screened line sink.

s = Q/(4πT)·W(u), with u = r²S/(4Tt) and W the exponential integral.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.special import exp1

from analysis.arrays import Array
from analysis.fitting.problem import PumpingProblem
from analysis.method import PumpingMethod, Values, radius
from analysis.numerics.grid import LogGrid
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


class Theis(PumpingMethod):
    name = "theis"
    title = "Theis: confined, without bounds"
    aquifers = ("confined", "leaky", "unknown")

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity")

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        return theis_drawdown(values, radii(wells), grid.times)

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        return [theis_guess(problem)]

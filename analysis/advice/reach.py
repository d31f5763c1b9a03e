"""How far from the pumped well the test has seen."""

import math

from scipy.optimize import brentq
from scipy.special import exp1, k0

from analysis.inference.intervals import Result
from analysis.inference.problem import PumpingProblem
from analysis.results import Boundary, Criterion
from analysis.results.words import quantity

# A boundary has shown once its image adds this much to W(u), and stands clear of the noise.
_SHOWN, _CLEAR = 0.7, 4.0


def _needed(result: Result) -> float:
    problem = result.fit.problem
    assert isinstance(problem, PumpingProblem)
    unit = abs(problem.schedule.peak) / (4 * math.pi * result.reported["transmissivity"])
    return min(max(_SHOWN, _CLEAR * result.noise.wander(float(problem.time.max())) / unit), 15)


def _diffusivity(result: Result) -> float:
    values = result.reported
    return values["transmissivity"] / (values["storativity"] + values.get("specific_yield", 0.0))


def _limit(result: Result, needed: float) -> float:
    """Leakage stops the cone from spreading, however long the pump runs."""
    leakage = result.reported.get("leakage_factor")
    if leakage is None or "leakage_factor" in result.unseen:
        return math.inf
    return float(leakage / 2 * brentq(lambda x: 2 * k0(x) - needed, 1e-9, 50))


def _u(needed: float) -> float:
    return float(brentq(lambda u: exp1(u) - needed, 1e-12, 50))


def radius_seen(result: Result) -> float | None:
    """The distance within which a straight boundary would have shown; None if S is unknown."""
    fit = result.fit
    if "storativity" in fit.method.unresolved(fit.problem):
        return None
    needed = _needed(result)
    spread = math.sqrt(_u(needed) * _diffusivity(result) * float(fit.problem.time.max()))
    return min(spread, _limit(result, needed))


def sentence(result: Result, radius: float | None, boundary: Boundary | None) -> str:
    units = result.fit.problem.setup.units
    if radius is None:
        return "How far the test has seen is unknown, for want of storativity."
    reach = quantity(radius, "m", units, 2)
    if boundary and not result.shows_nothing_more:
        line = boundary.located
        place = f" at {quantity(line.distance, 'm', units, 2)}" if line else ""
        return f"A boundary is felt{place}, and no further one within {reach}."
    return f"No boundary within {reach}."


def criterion(result: Result, radius: float | None, wanted: float) -> Criterion:
    units = result.fit.problem.setup.units
    asked = quantity(wanted, "m", units, 2)
    if radius is None:
        detail = (
            f"seeing to {asked} cannot be judged without an observation well or a fixed storativity"
        )
        return Criterion("search-radius", False, detail, None, wanted, math.inf)
    needed = _needed(result)
    due = wanted**2 / (_u(needed) * _diffusivity(result))
    detail = f"the test has seen {quantity(radius, 'm', units, 2)}, {asked} wanted"
    if wanted > _limit(result, needed):
        due, detail = math.inf, detail + ", and leakage stops it from seeing much further"
    return Criterion("search-radius", radius >= wanted, detail, radius, wanted, due)

"""What slug methods without aquifer storage share."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from typing import ClassVar

import numpy as np

from analysis.inference.least_squares import Fit, FitError
from analysis.inference.problem import Problem, SlugProblem
from analysis.method import SluggedWellMethod, Values
from analysis.numerics.arrays import Array
from analysis.results import Figure, Procedure
from analysis.site.geometry import Site, Well
from analysis.solutions.shape import time_lag

_FEWEST = 4


class SteadySlug(SluggedWellMethod):
    @abstractmethod
    def shape_factor(self, site: Site, values: Values) -> float:
        """ln(Re/rs)."""

    def require(self, site: Site, wells: Sequence[Well]) -> None:
        super().require(site, wells)
        self.shape_factor(site, {})

    def defaults(self, problem: Problem) -> Values:
        return {"anisotropy": 1.0}

    def time_lag(self, site: Site, values: Values) -> float:
        return time_lag(self, site, values, self.shape_factor(site, values))

    def conductivity_for(self, site: Site, lag: float) -> float:
        return self.time_lag(site, {"conductivity": 1.0}) / lag

    def derived(self, values: Values, site: Site, wells: Sequence[Well]) -> dict[str, float]:
        thickness = site.aquifer.thickness
        return {"transmissivity": values["conductivity"] * thickness} if thickness else {}


class StraightLine(SteadySlug):
    """ln(w/w₀) falls by one in each time lag T₀. Storage bends the curve, so a range is chosen."""

    logarithmic = True
    recommended: ClassVar[tuple[float, float]]  # of w/w₀, after Butler (1998)

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("conductivity", "intercept", "anisotropy")

    def response(self, values: Values, site: Site, well: Well, times: Array) -> Array:
        return values.get("intercept", 1.0) * np.exp(-times / self.time_lag(site, values))

    def starts(self, problem: SlugProblem) -> Iterable[Values]:
        return [
            {"conductivity": self.conductivity_for(problem.site, problem.time_lag), "intercept": 1}
        ]

    def prepare(self, problem: Problem) -> Problem:
        problem = super().prepare(problem)
        assert isinstance(problem, SlugProblem)
        remaining = problem.observed / problem.slug.displacement
        if problem.setup.fit.window:
            return problem.keeping(remaining > 0)
        low, high = self.recommended
        if not np.any(remaining <= (low + high) / 2):
            raise FitError(
                f"The {self.name} line is drawn from {high:g} down to {low:g} of the first "
                "displacement, which the level has not reached. To use other readings, give [fit] "
                "window."
            )
        # By time, since choosing single readings by their value would flatten a noisy line.
        first = int(np.sum(remaining > high))
        end = int(np.sum(remaining >= low))
        while end - first < min(_FEWEST, len(remaining)):
            first, end = max(first - 1, 0), min(end + 1, len(remaining))
        index = np.arange(len(remaining))
        return problem.keeping((index >= first) & (index < end) & (remaining > 0))

    def procedures(self, fit: Fit) -> Iterable[Procedure]:
        site, values = fit.problem.site, fit.values
        figures = (
            Figure("from", float(fit.problem.time.min()), "s"),
            Figure("to", float(fit.problem.time.max()), "s"),
            Figure("intercept", values["intercept"]),
            Figure("time_lag", self.time_lag(site, values), "s"),
            Figure("shape_factor", self.shape_factor(site, values)),
            Figure("conductivity", values["conductivity"], "m/s"),
        )
        note = "K = rc²·ln(Re/rs)/(2·L·T₀), with the shape factor ln(Re/rs) and the time lag T₀."
        yield Procedure(
            "straight-line", "Straight line through log displacement", figures, note=note
        )

"""Theis (1935): a confined aquifer without bounds, pumped by a fully screened line sink.

s = Q/(4πT)·W(u), with u = r²S/(4Tt) and W the exponential integral.
"""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from analysis.inference.least_squares import Fit
from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import PumpingMethod, Values
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.site.geometry import Site, Well
from analysis.solutions.line_sink import radii, theis_drawdown, theis_guess


class Theis(PumpingMethod):
    name = "theis"
    title = "Theis: confined, without bounds"
    assumes = (
        "The aquifer is confined, does not leak and has no boundary within reach. The pumped well "
        "is fully screened, and stores no water."
    )
    aquifers: ClassVar = {"confined": 0.0, "unknown": 0.0}

    def prior(self, problem: Problem) -> float | None:
        aquifer = problem.site.aquifer
        # Without a thickness, no method for a water table can be tried.
        return (
            0.0
            if aquifer.type == "unconfined" and not aquifer.thickness
            else super().prior(problem)
        )

    def warnings(self, fit: Fit) -> Iterable[str]:
        if fit.problem.site.aquifer.type == "unconfined":
            yield (
                "Theis knows nothing of delayed yield, so here it holds only for late readings. "
                "With the aquifer's thickness, neuman can be used."
            )

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity")

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        return theis_drawdown(values, radii(wells), grid.times)

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        return [theis_guess(problem)]

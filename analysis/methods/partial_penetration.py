"""Hantush (1961), ASTM D5850: a partially penetrating well in an anisotropic confined aquifer.

s = Q/(4πT)·[W(u) + f], evaluated for all times as the mode sum under an impervious roof.
"""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from analysis.inference.least_squares import Fit
from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import PumpingMethod, Values
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.numerics.laplace import invert
from analysis.results import Check, Procedure
from analysis.site.geometry import Site, Well
from analysis.solutions.line_sink import theis_guess
from analysis.solutions.modes import IMPERVIOUS, layered
from analysis.standards import d5850


class PartialPenetration(PumpingMethod):
    name = "partial-penetration"
    title = "Hantush: partially penetrating wells, confined and anisotropic"
    assumes = (
        "The aquifer is confined, does not leak and has no boundary within reach. Vertical and "
        "horizontal conductivity may differ. The pumped well stores no water."
    )
    standard = "ASTM D5850"
    feature = "flow converging on a partial screen"
    aquifers: ClassVar = {"confined": 1.0, "leaky": -3.0, "unknown": 1.0}

    def prior(self, problem: Problem) -> float | None:
        site = problem.site
        felt = site.is_partial(site.control) and any(
            site.is_partial(w) and not w.control for w in problem.wells
        )
        return super().prior(problem) if felt else None

    def regime(self, fit: Fit) -> tuple[str, float]:
        name, due = super().regime(fit)
        return name, max(due, 2 * d5850.late_time(fit))

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity", "anisotropy")

    def require(self, site: Site, wells: Sequence[Well]) -> None:
        self.need(site.aquifer.thickness, "thickness")
        self.need(site.control.screen, "screen", site.control)

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        return invert(lambda p: layered(p, values, site, wells, IMPERVIOUS) / p, grid)

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        guess = theis_guess(problem)
        for anisotropy in (0.002, 0.02, 0.2, 2.0):
            for factor in (0.03, 1.0, 30.0):
                yield guess | {
                    "anisotropy": anisotropy,
                    "storativity": factor * guess["storativity"],
                }

    def checks(self, fit: Fit) -> Iterable[Check]:
        return d5850.checks(fit)

    def procedures(self, fit: Fit) -> Iterable[Procedure]:
        return [d5850.iteration(fit)]

"""The KGS model (Hyder and others, 1994): an overdamped slug in a partially penetrating well.

With Z the mode sum's drawdown per unit of discharge, the transform of w/w₀ in any well is
πrc²·Z/(1 + πrc²·p·Z₀), where Z₀ is the tested well's. An unconfined aquifer's top is a fixed head.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from analysis.inference.problem import Problem, SlugProblem
from analysis.method import SlugMethod, Values
from analysis.methods.cooper_bredehoeft_papadopulos import CooperBredehoeftPapadopulos
from analysis.numerics.arrays import Array
from analysis.numerics.laplace import invert_at
from analysis.site.geometry import Site, Well
from analysis.solutions.modes import FIXED_HEAD, IMPERVIOUS, heights, layered


class Kgs(SlugMethod):
    name = "kgs"
    title = "KGS model: overdamped, partially penetrating, confined or unconfined"
    assumes = (
        "The well is open to part of the aquifer, with even inflow and no skin. A water table "
        "stays put. The slug is instant, and the water has no inertia."
    )

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity", "anisotropy")

    def require(self, site: Site, wells: Sequence[Well]) -> None:
        super().require(site, wells)
        self.need(site.aquifer.thickness, "thickness")

    def defaults(self, problem: Problem) -> Values:
        return {"anisotropy": 1.0} if problem.is_single_well else {}

    def response(self, values: Values, site: Site, well: Well, times: Array) -> Array:
        casing, screen = self.radii(site)
        top = FIXED_HEAD if site.aquifer.type == "unconfined" else IMPERVIOUS
        wells = [site.control] if well.control else [site.control, well]

        def transform(p: Array) -> Array:
            stored = (
                math.pi
                * casing**2
                * layered(p, {"anisotropy": 1.0, **values}, site, wells, top, screen)
            )
            return np.asarray(stored[-1] / (1 + p * stored[0]))

        return invert_at(transform, times)

    def starts(self, problem: SlugProblem) -> Iterable[Values]:
        bottom, top = heights(problem.site, problem.site.control)
        for start in CooperBredehoeftPapadopulos().starts(problem):
            yield {name: value / (top - bottom) for name, value in start.items()} | {
                "anisotropy": 1.0
            }

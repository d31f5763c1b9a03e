"""Papadopulos and Cooper (1967): a confined aquifer and a well with storage, here with a skin too.

With x = rs·√(pS/T), the well's drawdown per unit of inflow is Z = [K₀(x)/(x·K₁(x)) + skin]/(2πT),
and its transform is Q·Z/(p·(1 + πrc²·p·Z)).
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import ClassVar

from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import PumpingMethod, Values
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.numerics.laplace import invert
from analysis.site.geometry import Site, Well
from analysis.solutions.line_sink import theis_guess
from analysis.solutions.modes import IMPERVIOUS
from analysis.solutions.well_bore import with_well_bore


class PapadopulosCooper(PumpingMethod):
    name = "papadopulos-cooper"
    title = "Papadopulos and Cooper: confined, with well-bore storage and skin"
    assumes = (
        "The aquifer is confined, does not leak and has no boundary within reach. The pumped well "
        "is fully screened, stores water, and may have a skin."
    )
    feature = "well-bore storage"
    aquifers: ClassVar = {"confined": -3.0, "leaky": -4.0, "unknown": -3.0}

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity", "skin")

    def require(self, site: Site, wells: Sequence[Well]) -> None:
        self.radii(site)

    def defaults(self, problem: Problem) -> Values:
        # Skin shows only in the pumped well, and there only against a storativity known otherwise.
        seen = any(well.control for well in problem.wells) and not self.unresolved(problem)
        return {} if seen else {"skin": 0.0}

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        full = replace(site, aquifer=replace(site.aquifer, thickness=None))
        values = {**values, "anisotropy": 1.0}
        return invert(lambda p: with_well_bore(p, values, full, wells, IMPERVIOUS), grid)

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        guess = theis_guess(problem)
        # Storage delays the drawdown, which Theis takes for more storativity and less
        # transmissivity.
        for more, less, skin in ((1, 1, 0), (1, 0.01, 0), (3, 1e-4, 0), (3, 1e-8, 0), (2, 0.1, 5)):
            yield {
                "transmissivity": more * guess["transmissivity"],
                "storativity": less * guess["storativity"],
                "skin": skin,
            }

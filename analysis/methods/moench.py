"""Moench (1997): Neuman's aquifer with well-bore storage, a skin and gradual drainage.

The water table gives up its yield over a drainage time τ, so εₙ·tan εₙ = p·Sy·b/(Kz·(1 + pτ)).
"""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import ClassVar

from analysis.inference.least_squares import Fit, fit_method
from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import Limits, Values
from analysis.methods.neuman import Neuman
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.numerics.laplace import invert
from analysis.results import Check, Procedure
from analysis.site.geometry import Site, Well
from analysis.solutions.well_bore import with_well_bore
from analysis.standards import d5920


class Moench(Neuman):
    name = "moench"
    title = "Moench: unconfined, with well-bore storage, skin and gradual drainage"
    assumes = (
        "The aquifer is unconfined and has no boundary within reach. The water table drains "
        "gradually, and drawdown is small beside the thickness. The pumped well stores water, and "
        "may have a skin."
    )
    standard = None
    feature = "gradual drainage or well-bore storage"
    aquifers: ClassVar = {"unconfined": -3.0, "unknown": -6.0}

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return (*super().parameters(site, wells), "drainage_time", "skin")

    def require(self, site: Site, wells: Sequence[Well]) -> None:
        super().require(site, wells)
        self.radii(site)

    def defaults(self, problem: Problem) -> Values:
        return {} if any(well.control for well in problem.wells) else {"skin": 0.0}

    def limits(self, problem: Problem) -> Limits:
        return {}

    def unresolved(self, problem: Problem) -> set[str]:
        confounded = super().unresolved(problem)
        return confounded | {"skin", "anisotropy"} if confounded else confounded

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        def transform(p: Array) -> Array:
            top = d5920.water_table(p, values, site) / (1 + p * values["drainage_time"])
            return with_well_bore(p, values, site, wells, top)

        return invert(transform, grid)

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        # The pumped well's own losses would mislead a method that has no skin.
        pairs = zip(problem.series, problem.wells, strict=True)
        observed = [one for one, well in pairs if not well.control]
        pumped_too = 0 < len(observed) < len(problem.series)
        simpler = fit_method(
            Neuman(), problem.with_series(observed) if pumped_too else problem
        ).values
        longest = float(problem.time.max())
        skins = (0.0,) if len(observed) == len(problem.series) else (0.0, 2.0, 8.0)
        for share, less, skin in product((1e-4, 3e-3, 0.05), (1.0, 0.1), skins):
            storativity = less * simpler["storativity"]
            yield simpler | {
                "storativity": storativity,
                "drainage_time": share * longest,
                "skin": skin,
            }

    def checks(self, fit: Fit) -> Iterable[Check]:
        return d5920.checks(fit)

    def procedures(self, fit: Fit) -> Iterable[Procedure]:
        return ()

"""Neuman (1974), ASTM D5920: an anisotropic unconfined aquifer with delayed yield.

The mode sum under a water table that drains at once: εₙ·tan εₙ = p·Sy·b/Kz.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import ClassVar

from analysis.inference.least_squares import Fit, fit_method
from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import MIMICRY, PumpingMethod, Values
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.numerics.laplace import invert
from analysis.results import Check, Procedure
from analysis.results.words import percent
from analysis.site.geometry import Site, Well
from analysis.solutions.line_sink import theis_guesses
from analysis.solutions.modes import FIXED_HEAD, layered
from analysis.standards import d5920

_LEAST_YIELD = 0.003
_MATTERS = 0.02  # of the drawdown


class Neuman(PumpingMethod):
    name = "neuman"
    title = "Neuman: unconfined and anisotropic, with delayed yield"
    assumes = (
        "The aquifer is unconfined and has no boundary within reach. Vertical and horizontal "
        "conductivity may differ. The water table drains at once, drawdown is small beside the "
        "thickness, and the pumped well stores no water."
    )
    standard: ClassVar[str | None] = "ASTM D5920"
    feature = "delayed yield"
    aquifers: ClassVar = {"unconfined": 0.0, "unknown": -3.0}

    def plausibility(self, values: Values, problem: Problem) -> float:
        # With a specific yield no larger than a storativity, it merely mimics Theis.
        return MIMICRY if values["specific_yield"] < _LEAST_YIELD else 0.0

    def regime(self, fit: Fit) -> tuple[str, float]:
        joined = min(
            d5920.rise_time(fit.problem.site, well, fit.values) for well in fit.problem.wells
        )
        return "the late rise of delayed yield", max(super().regime(fit)[1], joined)

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity", "specific_yield", "anisotropy")

    def require(self, site: Site, wells: Sequence[Well]) -> None:
        self.need(site.aquifer.thickness, "thickness")

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        def transform(p: Array) -> Array:
            return layered(p, values, site, wells, d5920.water_table(p, values, site)) / p

        return invert(transform, grid)

    def derived(self, values: Values, site: Site, wells: Sequence[Well]) -> dict[str, float]:
        found = super().derived(values, site, wells)
        return found | {"vertical_conductivity": found["conductivity"] * values["anisotropy"]}

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        guesses = theis_guesses(problem)
        whole, early = guesses[0], guesses[-1]
        for anisotropy in (0.003, 0.03, 0.3, 3.0):
            # Either the record's Theis curve is the late one, or its start is the early one.
            for guess, elastic, drained in (
                (whole, whole["storativity"] / 50, whole["storativity"]),
                (whole, 1e-3, 0.1),
                (early, early["storativity"], 30 * early["storativity"]),
                (early, early["storativity"], 1000 * early["storativity"]),
            ):
                yield {
                    "transmissivity": guess["transmissivity"],
                    "storativity": elastic,
                    "specific_yield": drained,
                    "anisotropy": anisotropy,
                }

    def prepare(self, problem: Problem) -> Problem:
        setup = problem.setup
        if not setup.fit.thickness_correction:
            return problem
        assert isinstance(problem, PumpingProblem)
        plain = replace(setup, fit=replace(setup.fit, thickness_correction=False))
        first = fit_method(self, PumpingProblem(plain, problem.series, problem.schedule))
        fixed_table = invert(
            lambda p: layered(p, first.values, problem.site, problem.wells, FIXED_HEAD) / p,
            problem.grid,
        )
        corrected = d5920.corrected_for_thickness(first, problem.superpose(fixed_table))
        return problem.with_series(corrected.series)

    def checks(self, fit: Fit) -> Iterable[Check]:
        return [*d5920.checks(fit), *d5920.storage_check(fit)]

    def warnings(self, fit: Fit) -> Iterable[str]:
        if not any(d5920.storage_check(fit)):
            yield (
                "Well-bore storage may spoil the early readings. Give the pumped well's "
                "casing_radius."
            )
        lost = d5920.lost_thickness(fit.problem)
        if fit.problem.setup.fit.thickness_correction:
            yield "Late drawdowns were corrected for lost thickness, to s − s²/(2b)."
        elif lost > _MATTERS:
            yield (
                f"The drawdown takes {percent(2 * lost)} of the saturated thickness. Correcting "
                "for "
                f"that would lower late drawdowns by up to {percent(lost)}: "
                "set [fit] thickness_correction = true."
            )

    def procedures(self, fit: Fit) -> Iterable[Procedure]:
        return [d5920.type_curve(fit), d5920.semilog(fit)]

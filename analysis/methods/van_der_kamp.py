"""Van der Kamp (1976), ASTM D5785: a lightly damped slug in a fully screened confined well.

w = w₀·e^(−γt)·cos ωt, with Le = g/(ω² + γ²), d = γ/√(g/Le), and
T = c·ln(T/(0.79·rs²·S·√(g/Le))), where c = rc²·√(g/Le)/(8d).
"""

import cmath
import math
from collections.abc import Iterable, Sequence

import numpy as np

from analysis.inference.least_squares import Fit
from analysis.inference.problem import Problem, SlugProblem
from analysis.method import SluggedWellMethod, Values
from analysis.methods.kipp import LIGHTEST, Kipp
from analysis.numerics.arrays import Array
from analysis.results import Check, Figure, Procedure
from analysis.results.words import number
from analysis.site.geometry import Site, Well
from analysis.solutions import inertia
from analysis.standards import d5881


class VanDerKamp(SluggedWellMethod):
    name = "van-der-kamp"
    title = "Van der Kamp: lightly damped, fully screened, confined"
    assumes = (
        "The aquifer is confined, and the well is screened through all of it, with no skin. The "
        "level oscillates freely, with little damping."
    )
    standard = "ASTM D5785"
    has_inertia = True
    start_slack = 0.1  # a true release from rest lags the cosine by about d radians

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity", "effective_length")

    def _damping(self, values: Values, site: Site) -> float:
        casing, screen = self.radii(site)
        transmissivity, frequency = values["transmissivity"], inertia.natural_frequency(values)
        reach = transmissivity / (0.79 * screen**2 * values["storativity"] * frequency)
        return casing**2 * frequency * max(math.log(reach), 1) / (8 * transmissivity)

    def response(self, values: Values, site: Site, well: Well, times: Array) -> Array:
        damping = self._damping(values, site)
        root = -damping + cmath.sqrt(damping**2 - 1)
        wave = np.exp(root * inertia.natural_frequency(values) * times)
        return inertia.as_read(wave.real, (root**2 * wave).real, values, well)

    def derived(self, values: Values, site: Site, wells: Sequence[Well]) -> dict[str, float]:
        return super().derived(values, site, wells) | {"damping": self._damping(values, site)}

    def assumptions(self, problem: Problem) -> Values:
        return {"storativity": inertia.typical_storativity(problem.site)}

    def unresolved(self, problem: Problem) -> set[str]:
        return {"storativity"}

    def starts(self, problem: SlugProblem) -> Iterable[Values]:
        return Kipp().starts(problem)

    def checks(self, fit: Fit) -> Iterable[Check]:
        damping = fit.reported["damping"]
        detail = f"the damping is {number(damping, 2)}; this method holds below 0.2, and kipp above"
        yield Check("damping-range", damping <= 1.05 * LIGHTEST, detail)
        if inertia.geometric_length(fit.problem.site):
            yield d5881.length_check(fit)
        yield from d5881.reading_checks(fit)

    def warnings(self, fit: Fit) -> Iterable[str]:
        return d5881.storativity_warning(fit)

    def procedures(self, fit: Fit) -> Iterable[Procedure]:
        values = fit.reported
        damping, frequency = values["damping"], inertia.natural_frequency(values)
        figures = (
            Figure("damping_constant", damping * frequency, "1/s"),
            Figure("angular_frequency", frequency * math.sqrt(max(1 - damping**2, 0)), "1/s"),
            Figure("effective_length", values["effective_length"], "m"),
            Figure("damping", damping),
            Figure("storativity", values["storativity"]),
            Figure("transmissivity", values["transmissivity"], "m2/s"),
        )
        yield Procedure("oscillation", "D5785 calculation from the oscillation", figures)

"""Kipp (1985), ASTM D5881: a slug in a fully screened confined well, with the water's inertia.

In the time t̂ = t·√(g/Le), with α = rc²/(2·rs²·S), β = (Le/g)·(T/(rs²·S))², a = α/√β, q = √(p/√β)
and F = K₀(q)/(q·K₁(q)), the transform of w/w₀ is (p + aF)/(p² + a·p·F + 1).

That has one pair of complex poles, which no inversion along the real axis can hold. Their part is
taken out and added back exactly; the rest is smooth.
"""

import cmath
import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import k0e, k1e, kve

from analysis.inference.least_squares import Fit
from analysis.inference.problem import Problem, SlugProblem
from analysis.method import SlugMethod, Values, radius
from analysis.numerics.arrays import Array
from analysis.numerics.laplace import invert_at
from analysis.results import Check, Procedure
from analysis.results.words import number
from analysis.site.geometry import Site, Well
from analysis.solutions import inertia
from analysis.standards import d5881

LIGHTEST, HEAVIEST = 0.2, 5.0  # the range of damping that the standard covers

Numbers = NDArray[np.inexact]


def type_curve(alpha: float, beta: float, times: Array, ratio: float = 1.0) -> tuple[Array, Array]:
    """w/w₀ and its second derivative at dimensionless times, `ratio` screen radii from the axis."""
    a, scale = alpha / math.sqrt(beta), beta**-0.25

    def numerators(p: Numbers, inner: Numbers, outer: Numbers) -> Numbers:
        return np.array([p + a * inner if ratio == 1 else a * outer, -p])

    pole, slope = _pole(a, scale)
    q = scale * np.sqrt(np.array([pole]))
    outer = kve(0, ratio * q) * np.exp(q - ratio * q) / (q * kve(1, q))
    residues = numerators(np.array([pole]), kve(0, q) / (q * kve(1, q)), outer) / slope

    def remainder(p: Array) -> Array:
        q = scale * np.sqrt(p)
        inner = k0e(q) / (q * k1e(q))
        outer = inner if ratio == 1 else inner * k0e(ratio * q) / k0e(q) * np.exp(q - ratio * q)
        whole = numerators(p, inner, outer) / (p**2 + a * p * inner + 1)
        return np.asarray(whole - 2 * (residues / (p - pole)).real)

    level, acceleration = invert_at(remainder, times) + 2 * (residues * np.exp(pole * times)).real
    return level, acceleration


def _pole(a: float, scale: float) -> tuple[complex, complex]:
    """The denominator's root above the real axis, and the denominator's slope there."""

    def resistance(p: complex) -> tuple[complex, complex]:
        q = scale * cmath.sqrt(p)
        ratio = complex(kve(0, q) / kve(1, q))
        return ratio / q, (ratio**2 - 1) / 2  # F, and p·dF/dp

    p = 1j
    for _ in range(6):  # F varies slowly, so the quadratic's own root is a close start
        half = a * resistance(p)[0] / 2
        spread = cmath.sqrt(half**2 - 1)
        p = max(-half + spread, -half - spread, key=lambda root: root.imag)
    slope = 1 + 0j
    for _ in range(40):
        factor, change = resistance(p)
        slope = 2 * p + a * (factor + change)
        step = (p**2 + a * p * factor + 1) / slope
        p = complex((p - step).real, abs((p - step).imag))
        if abs(step) < 1e-14 * abs(p):
            break
    return p, slope


class Kipp(SlugMethod):
    name = "kipp"
    title = "Kipp: near critical damping, fully screened, confined"
    assumes = (
        "The aquifer is confined, and the well is screened through all of it, with no skin. The "
        "slug is instant, and the water column's inertia matters but its friction does not."
    )
    standard = "ASTM D5881"
    has_inertia = True

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity", "effective_length")

    def _groups(self, values: Values, site: Site) -> tuple[float, float]:
        casing, screen = self.radii(site)
        storage = screen**2 * values["storativity"]
        frequency = inertia.natural_frequency(values)
        return casing**2 / (2 * storage), (values["transmissivity"] / (storage * frequency)) ** 2

    def response(self, values: Values, site: Site, well: Well, times: Array) -> Array:
        scaled = times * inertia.natural_frequency(values)
        ratio = radius(well) / self.radii(site)[1]
        return inertia.as_read(
            *type_curve(*self._groups(values, site), scaled, ratio), values, well
        )

    def derived(self, values: Values, site: Site, wells: Sequence[Well]) -> dict[str, float]:
        alpha, beta = self._groups(values, site)
        # ζ = α·¼·ln β/(2√β) presumes a large β; a small one is heavily damped in any case.
        damping = alpha * max(math.log(beta) / 4, 1) / (2 * math.sqrt(beta))
        return super().derived(values, site, wells) | {"damping": damping}

    def assumptions(self, problem: Problem) -> Values:
        return {"storativity": inertia.typical_storativity(problem.site)}

    def unresolved(self, problem: Problem) -> set[str]:
        return {"storativity"} if problem.is_single_well else set()

    def starts(self, problem: SlugProblem) -> Iterable[Values]:
        casing, screen = self.radii(problem.site)
        storativity = {**self.assumptions(problem), **problem.setup.fit.fixed}["storativity"]
        for damping, length in inertia.oscillator_guesses(problem):
            alpha = casing**2 / (2 * screen**2 * storativity)
            start = {"storativity": storativity, "effective_length": length}
            root = math.sqrt(d5881.inertial_parameter(alpha, damping))
            frequency = inertia.natural_frequency(start)
            yield start | {"transmissivity": root * frequency * screen**2 * storativity}

    def checks(self, fit: Fit) -> Iterable[Check]:
        damping = fit.reported["damping"]
        detail = f"the damping is {number(damping, 2)}; the standard covers 0.2 to 5"
        if not LIGHTEST <= damping <= HEAVIEST:
            detail += ", so use " + (
                "van-der-kamp" if damping < 1 else "cooper-bredehoeft-papadopulos"
            )
        # A matched curve is read to two digits, so the range's own ends are inside it.
        inside = LIGHTEST <= float(f"{damping:.2g}") <= HEAVIEST
        return [
            d5881.length_check(fit),
            Check("damping-range", inside, detail),
            *d5881.reading_checks(fit),
        ]

    def warnings(self, fit: Fit) -> Iterable[str]:
        return d5881.storativity_warning(fit)

    def procedures(self, fit: Fit) -> Iterable[Procedure]:
        site, values = fit.problem.site, fit.reported
        yield d5881.calculation(
            values["damping"],
            d5881.MATCH_TIME / inertia.natural_frequency(values),
            d5881.MATCH_TIME,
            *self.radii(site),
            values["storativity"],
            inertia.geometric_length(site),
        )

"""Shape factors ln(Re/rs), for solutions that take the flow to a screen as steady."""

import math

from numpy.polynomial.polynomial import polyval

from analysis.hydraulics.solution import Values, need, radii
from analysis.site.geometry import Site

# Bouwer and Rice's curves against L/rs, as fitted by Van Rooy (1988) and given by Butler (1998).
_A = (1.4720, 3.537e-2, -8.148e-5, 1.028e-7, -6.484e-11, 1.573e-14)
_B = (0.2372, 5.151e-3, -2.682e-6, -3.491e-10, 4.738e-13)
_C = (0.7920, 3.993e-2, -5.743e-5, 3.858e-8, -9.659e-12)
_CURVES_END = 1500.0

_FULL_SCREEN_REACH = 200.0  # Re/rs, by the convention for a screen that spans the aquifer


def screen_ends(site: Site) -> tuple[float, float]:
    control = site.control
    return control.screen or (0.0, need(site.aquifer.thickness, "screen", control))


def _radius(site: Site, values: Values) -> float:
    """Anisotropy acts as a narrower screen would (Zlotnik, 1994)."""
    return radii(site)[1] * math.sqrt(values.get("anisotropy", 1.0))


def hvorslev_factor(site: Site, values: Values) -> float:
    """An ellipsoid's; mirrored where the screen meets an impervious bed."""
    top, bottom = screen_ends(site)
    roof = top == 0 and site.aquifer.type != "unconfined"
    floor = bottom >= 0.999 * (site.aquifer.thickness or math.inf)
    if roof and floor:
        return math.log(_FULL_SCREEN_REACH)
    return math.asinh((bottom - top) / (_radius(site, values) * (1 if roof or floor else 2)))


def bouwer_rice_factor(site: Site, values: Values) -> float:
    thickness = need(site.aquifer.thickness, "thickness")
    top, bottom = screen_ends(site)
    radius = _radius(site, values)
    slender = (bottom - top) / radius
    a, b, c = (float(polyval(min(slender, _CURVES_END), curve)) for curve in (_A, _B, _C))
    below = (thickness - bottom) / radius
    ends = a + b * min(math.log(below), 6) if below > 1 else c
    return 1 / (1.1 / math.log(max(bottom / radius, 1.1)) + ends / slender)


def time_lag(site: Site, values: Values, factor: float) -> float:
    """T₀ = rc²·ln(Re/rs)/(2KL)."""
    top, bottom = screen_ends(site)
    return float(radii(site)[0] ** 2 * factor / (2 * values["conductivity"] * (bottom - top)))


def usual_factor(site: Site, values: Values) -> float:
    """Bouwer and Rice's under a water table, and otherwise Hvorslev's, as Butler (1998) does."""
    factor = bouwer_rice_factor if site.aquifer.type == "unconfined" else hvorslev_factor
    return factor(site, values)

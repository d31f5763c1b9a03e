"""Flow between screens in a layer, as a sum of vertical modes, in the Laplace domain.

With z the height above the aquifer's base as a share of its thickness b, the modes are cos(εₙz),
where εₙ·tan εₙ = γ. The top of the layer sets γ: zero under an impervious roof, infinite under a
fixed water table, and p·Sy·b/Kz under a falling one. Drawdown per unit of discharge is

    1/(2πT) · Σₙ Pₙ·Oₙ·R(qₙ) / (½ + sin 2εₙ/(4εₙ)),   qₙ² = pS/T + A·εₙ²/b²,

with Pₙ and Oₙ the means of the mode over the two screens. R is K₀(qr) for a line sink, and
K₀(qr)/(q·rs·K₁(q·rs)) for a well of radius rs.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import product

import numpy as np
from scipy.special import erfc, k0, k0e, k1e

from analysis.method import Values, radius
from analysis.numerics.arrays import Array
from analysis.site.geometry import Site, Well

IMPERVIOUS, FIXED_HEAD = 1e-30, 1e30

_DECAYED = 15.0  # terms are dropped once K₀ is below exp(−15)
_UNREACHED = 30.0  # q·(r − rs), beyond which even the inversion's weights find nothing
_FEWEST_TERMS, _MOST_TERMS = 40, 1500
_TOUCHING = 1e-6

Screen = tuple[float, float]


def layered(
    p: Array,
    values: Values,
    site: Site,
    wells: Sequence[Well],
    top: Array | float,
    well_radius: float | None = None,
) -> Array:
    """Drawdown per unit of discharge, a row for each well. `top` is γ, and p must rise."""
    transmissivity = values["transmissivity"]
    thickness = site.aquifer.thickness or 1.0
    source = heights(site, site.control)
    storage = (p * values["storativity"] / transmissivity)[:, None]
    stiffness = values["anisotropy"] / thickness**2
    gamma = np.reshape(top, (-1, 1))
    flat = isinstance(top, float) and top == IMPERVIOUS

    plans = []
    for well in wells:
        screen, distance = heights(site, well), max(radius(well), well_radius or 0.0)
        decay = math.pi * math.sqrt(stiffness) * (distance - (well_radius or 0.0))
        needed = 2 + int(_DECAYED / max(decay, 1e-9))
        if flat and (0.0, 1.0) in (source, screen):
            needed = 1  # every higher mode averages to zero over a full screen
        plans.append((screen, distance, needed, _tapered_terms(source, screen)))
    roots = _roots(gamma, max(min(needed, tapered) for *_, needed, tapered in plans))
    weights = 2 * _mean(roots, source) / (1 + gamma / (gamma**2 + roots**2))
    q = np.sqrt(storage + stiffness * roots**2)

    # Away from the pumped well, R is K₀(qr) times a factor that all wells share.
    shared = weights
    if well_radius and any(distance > 2 * well_radius for _, distance, *_ in plans):
        x = q * well_radius
        shared = weights * np.exp(np.minimum(x, 600)) / (x * k1e(x))

    rows = []
    for screen, distance, needed, tapered in plans:
        if needed <= tapered and distance > 2 * (well_radius or 0.0):
            # p rises along the rows, and at large p nothing has reached the well.
            reached = np.s_[
                : int(np.sum(q[:, 0] * (distance - (well_radius or 0.0)) < _UNREACHED)), :needed
            ]
            terms = shared[reached] * _mean(roots[reached], screen) * k0(q[reached] * distance)
            rows.append(np.append(terms.sum(axis=1), np.zeros(len(p) - len(terms))))
            continue
        radial = _radial(distance, well_radius)
        own = np.s_[:, : min(needed, tapered)]
        terms = weights[own] * _mean(roots[own], screen)
        if needed <= tapered:
            rows.append(np.sum(terms * radial(q[own]), axis=1))
            continue
        # Near the well the series converges slowly. Fading it out cancels the part that
        # oscillates with n, and what does not oscillate is integrated to infinity.
        total = np.sum(terms * _taper(roots[own] / (math.pi * tapered)) * radial(q[own]), axis=1)
        nodes, widths = _tail_quadrature()
        far = nodes * math.pi * tapered
        steady = _steady_part(far, gamma, source, screen)
        if steady.any():
            total += 2 * tapered * (steady * radial(np.sqrt(storage + stiffness * far**2))) @ widths
        rows.append(total)
    return np.array(rows, dtype=np.float64) / (2 * math.pi * transmissivity)


def heights(site: Site, well: Well) -> Screen:
    """A screen's bottom and top above the aquifer's base, as shares of its thickness."""
    thickness = site.aquifer.thickness
    if well.screen is None or thickness is None or not site.is_partial(well):
        return 0.0, 1.0
    return 1 - well.screen[1] / thickness, 1 - well.screen[0] / thickness


def _roots(gamma: Array, count: int) -> Array:
    """εₙ = nπ + δ, by Newton's method on δ = arctan(γ/εₙ)."""
    base = math.pi * np.arange(count)
    shift: Array = np.arctan2(gamma, base + np.sqrt(gamma / (1 + 0.4 * gamma)))
    for _ in range(4):
        roots = base + shift
        shift -= (shift - np.arctan2(gamma, roots)) / (1 + gamma / (gamma**2 + roots**2))
    return base + shift


def _mean(roots: Array, screen: Screen) -> Array:
    low, high = screen
    middle: Array = np.cos(roots * ((low + high) / 2))
    if high - low < _TOUCHING:
        return middle
    half = roots * ((high - low) / 2)
    return middle * np.sin(half) / half


def _radial(distance: float, well_radius: float | None) -> Callable[[Array], Array]:
    if well_radius is None:
        return lambda q: k0(q * distance)
    if distance == well_radius:
        return lambda q: k0e(q * distance) / (q * distance * k1e(q * distance))
    return lambda q: (
        k0e(q * distance)
        * np.exp(q * (well_radius - distance))
        / (q * well_radius * k1e(q * well_radius))
    )


@cache
def _tapered_terms(source: Screen, screen: Screen) -> int:
    """Enough terms to hold several periods of the slowest oscillation between the screens' ends."""
    gaps = [g for a, b in product(source, screen) for g in (abs(a - b), a + b, 2 - a - b)]
    smallest = min(gap for gap in gaps if gap > _TOUCHING)
    return min(max(int(12 / smallest), _FEWEST_TERMS), _MOST_TERMS)


def _taper(share: Array) -> Array:
    return np.asarray(erfc((share - 0.5) * 9 / math.sqrt(2)) / erfc(-4.5 / math.sqrt(2)))


@cache
def _tail_quadrature() -> tuple[Array, Array]:
    """Nodes and weights for ∫ (1 − taper(x))·f(x) dx from 0 to infinity."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    u = (nodes + 1) / 2
    near = 0.04 + 0.96 * u  # before that, the taper has taken nothing away
    beyond = weights / u**3  # for x = 1/u², from 1 on
    return np.append(near, u**-2), np.append(0.48 * weights * (1 - _taper(near)), beyond)


def _steady_part(roots: Array, gamma: Array, source: Screen, screen: Screen) -> Array:
    """The part of Pₙ·Oₙ that does not oscillate, which arises only where two ends are level."""
    total = np.zeros(np.broadcast_shapes(roots.shape, gamma.shape))
    lengths = (source[1] - source[0]), (screen[1] - screen[0])
    if lengths[1] < _TOUCHING:
        at_top = min(source[1], screen[1]) > 1 - _TOUCHING
        return gamma / (gamma**2 + roots**2) / lengths[0] if at_top else total
    for (i, a), (j, b) in product(enumerate(source), enumerate(screen)):
        if abs(a - b) < _TOUCHING and a > _TOUCHING:
            square = gamma**2 / (gamma**2 + roots**2) if a > 1 - _TOUCHING else 0.5
            total += square if i == j else -square
    return total / (roots**2 * lengths[0] * lengths[1])

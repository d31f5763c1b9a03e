"""A pumping-test solver that shares neither code nor numerical method with the analysis.

Transforms are inverted on Talbot's contour, vertical flow is an integral over radial waves
and not a series of vertical modes, and turbulent loss is stepped through time. All is in SI.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import CubicSpline, make_interp_spline
from scipy.optimize import brentq
from scipy.special import erfc, expit, ive, j0, j1, kve, y0, y1

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Screen = tuple[float, float]  # depths below the aquifer's top; equal for a piezometer
Response = Callable[[Reals], Reals]

TALBOT_NODES = 24
TIMES_A_CONTOUR = 20  # each contour serves half a log cycle
LOG_WAVE_STEP = 0.15
LOG_WAVES = np.arange(-23.0, 18.0, LOG_WAVE_STEP)  # of wavenumber × well radius
LOG_TIME_STEP = 0.12  # of the coarser of the two grids for turbulent loss


@dataclass(frozen=True)
class Boundary:
    kind: Literal["no-flow", "constant-head"]
    distance: float
    bearing: float = 0.0  # of its nearest point, in degrees clockwise from north


@dataclass(frozen=True)
class Observer:
    """An observation well, east and north of the pumped one. It stores no water."""

    x: float
    y: float = 0.0
    screen: Screen | None = None


@dataclass(frozen=True, kw_only=True)
class Truth:
    """An aquifer, its pumped well and the stress. The parameters given decide the aquifer."""

    transmissivity: float
    storativity: float  # fractures and blocks together, with double porosity
    thickness: float = 1.0
    anisotropy: float = 1.0  # Kz/Kr
    leakage_factor: float | None = None
    aquitard_storativity: float = 0.0
    specific_yield: float = 0.0
    drainage_time: float = 0.0
    storativity_ratio: float = 1.0
    interporosity: float | None = None  # based on the screen's radius, whatever the skin
    flow_dimension: float = 2.0
    outer_transmissivity: float | None = None
    composite_radius: float = 0.0
    boundaries: tuple[Boundary, ...] = ()
    screen_radius: float = 0.1
    casing_radius: float = 0.0
    screen: Screen | None = None
    skin: float = 0.0
    well_loss: float = 0.0
    loss_exponent: float = 2.0
    steps: tuple[tuple[float, float], ...] = ()  # time and rate, from time zero
    held_drawdown: float | None = None  # in place of steps

    def __post_init__(self) -> None:
        if bool(self.steps) == (self.held_drawdown is not None):
            raise ValueError("give either steps or a held drawdown")
        if self.held_drawdown is not None and self.well_loss:
            raise ValueError("a held drawdown takes no well loss")
        if self.aquifer in ("fractional-flow", "composite") and (
            self.boundaries or self.screen or self.specific_yield
        ):
            raise ValueError(f"{self.aquifer} takes no boundary, partial screen or water table")
        if self.outer_transmissivity and self.composite_radius <= self.effective_radius:
            raise ValueError("the composite radius must lie outside the well")
        if len(self.boundaries) > 2 or self.boundary_angle not in (None, 90, 180, 270):
            raise ValueError("at most two boundaries, facing each other or at a right angle")

    @property
    def boundary_angle(self) -> float | None:
        if len(self.boundaries) < 2:
            return None
        return round(self.boundaries[1].bearing - self.boundaries[0].bearing, 6) % 360

    @property
    def aquifer(self) -> str:
        signs = {
            "composite": self.outer_transmissivity,
            "fractional-flow": self.flow_dimension != 2,
            "unconfined": self.specific_yield,
            "double-porosity": self.interporosity,
            "leaky-storage": self.leakage_factor and self.aquitard_storativity,
            "leaky": self.leakage_factor,
        }
        return next((name for name, present in signs.items() if present), "confined")

    @property
    def effective_radius(self) -> float:
        """A negative skin as a drop would put a pole at positive p, so it widens the well."""
        return self.screen_radius * math.exp(-min(self.skin, 0.0))

    @property
    def screened_share(self) -> float:
        return (self.screen[1] - self.screen[0]) / self.thickness if self.screen else 1.0

    @property
    def casing_area(self) -> float:
        return math.pi * self.casing_radius**2

    @property
    def resistance(self) -> float:
        """Drawdown per unit rate that is one in dimensionless terms: 1/(2πT) in radial flow."""
        half = self.flow_dimension / 2
        sphere = 2 * math.pi**half / math.gamma(half)
        spread = (self.effective_radius / self.thickness) ** (2 - self.flow_dimension)
        return spread / (sphere * self.transmissivity)


@dataclass(frozen=True)
class Solution:
    pumped: Reals
    observed: tuple[Reals, ...]
    flow: Reals  # out of the aquifer, which lags the pump while the casing drains


def solve(truth: Truth, times: ArrayLike, observers: Sequence[Observer] = ()) -> Solution:
    """Drawdowns and flow at a row of times, which are zero until the start."""
    times = np.atleast_1d(np.asarray(times, dtype=float))
    steps = truth.steps or ((0.0, truth.held_drawdown),)
    starts, levels = np.array(steps, dtype=float).T
    lags = times[:, None] - starts
    values = np.zeros((len(times), len(observers) + 2))
    if lags.max() > 0:
        stepped = bool(truth.well_loss and truth.casing_radius)
        shortest = lags[lags > 0].min()
        if stepped:
            grids = _loss_grids(truth, times.max())
            shortest = min(shortest, *(np.diff(grid).min() / 2 for grid in grids))
        response = _unit_response(truth, observers, shortest, lags.max())
        values = np.diff(levels, prepend=0.0) @ response(lags)
        if stepped:
            values += _delayed_loss(truth, response, grids, times)
        else:
            values[:, 1] += _loss(truth, values[:, 0])
    return Solution(values[:, 1], tuple(values[:, 2:].T), values[:, 0])


def _unit_response(
    truth: Truth, observers: Sequence[Observer], shortest: float, longest: float
) -> Response:
    """Flow, pumped well and observers, along a new last axis, after a unit step of the stress.

    The inversion is the fixed Talbot method of Abate and Valkó (2004).
    """
    contours = int(2 * math.log10(longest / shortest)) + 2
    count = contours * TIMES_A_CONTOUR
    times = 1.2 * longest * 10 ** (np.arange(1 - count, 1) / (2 * TIMES_A_CONTOUR))
    bands = times.reshape(contours, TIMES_A_CONTOUR)
    angle = np.pi * np.arange(1, TALBOT_NODES) / TALBOT_NODES
    cotangent = 1 / np.tan(angle)
    shape = np.append(1.0, angle * (cotangent + 1j))
    tangent = np.append(0.5, 1 + 1j * (angle + (angle * cotangent - 1) * cotangent))
    size = 0.4 * TALBOT_NODES / bands[:, -1:]
    p = size * shape
    transforms = _transforms(truth, observers, p.ravel(), times[-1]).reshape(*p.shape, -1)
    weights = np.exp(bands[:, :, None] * p[:, None]) * (size * tangent / TALBOT_NODES)[:, None]
    spline = CubicSpline(np.log(times), (weights @ transforms).real.reshape(count, -1))

    def response(lags: Reals) -> Reals:
        values = np.zeros((*lags.shape, len(observers) + 2))
        begun = lags >= times[0]  # anything shorter is zero but for rounding
        values[begun] = spline(np.log(lags[begun]))
        return values

    return response


def _transforms(
    truth: Truth, observers: Sequence[Observer], p: Complexes, longest: float
) -> Complexes:
    """Storage and skin after Agarwal and others (1970); a held head, Jacob and Lohman (1952)."""
    places, signs = _images(truth, longest)
    kernels = []
    for well in (Observer(0.0, 0.0, truth.screen), *observers):
        distances = np.maximum(np.abs(places - complex(well.x, well.y)), truth.effective_radius)
        if truth.specific_yield or truth.screen:
            kernels.append(_with_vertical_flow(truth, p, distances, signs, well.screen))
        elif truth.outer_transmissivity:
            kernels.append(_composite(truth, p, distances[0]))
        else:
            kernels.append(_radial(truth, p[:, None], distances) @ signs)
    kernels[0] += max(truth.skin, 0.0) / truth.screened_share
    heads = truth.resistance * np.array(kernels)
    flow = 1 / (p * (1 + truth.casing_area * p * heads[0] if truth.steps else heads[0]))
    return np.column_stack([flow, *(heads * flow)])


def _uptake(truth: Truth, p: Complexes) -> Complexes:
    """What multiplies the drawdown in the transformed flow equation, in 1/m²."""
    uptake = p * truth.storativity / truth.transmissivity
    if truth.interporosity:  # Warren and Root (1963)
        blocks = (1 - truth.storativity_ratio) * uptake
        exchange = truth.interporosity / truth.screen_radius**2
        uptake = truth.storativity_ratio * uptake + blocks * exchange / (blocks + exchange)
    if truth.leakage_factor and truth.aquitard_storativity:  # Hantush (1960)
        depth = truth.leakage_factor * np.sqrt(
            p * truth.aquitard_storativity / truth.transmissivity
        )
        uptake = uptake + depth / np.tanh(depth) / truth.leakage_factor**2
    elif truth.leakage_factor:  # Hantush and Jacob (1955)
        uptake = uptake + 1 / truth.leakage_factor**2
    return uptake


def _drainage(truth: Truth, p: Complexes) -> Complexes:
    """Gradient over drawdown at the water table, in thicknesses (Neuman 1974; Moench 1997)."""
    vertical = truth.anisotropy * truth.transmissivity / truth.thickness**2
    return truth.specific_yield * p / (vertical * (1 + p * truth.drainage_time))


def _radial(truth: Truth, p: Complexes, distances: Reals) -> Complexes:
    """A well of finite radius in flow of any dimension (Barker 1988)."""
    root, radius = np.sqrt(_uptake(truth, p)), truth.effective_radius
    order = 1 - truth.flow_dimension / 2
    decay = (distances / radius) ** order * np.exp(root * (radius - distances))
    # Capped where the decay has long been nil, for the Bessel function gives up far out.
    reach = np.where(decay == 0, 1.0, root * distances)
    return decay * kve(order, reach) / (root * radius * kve(order - 1, root * radius))


def _composite(truth: Truth, p: Complexes, distance: float) -> Complexes:
    """A disc within another transmissivity (Butler 1988), round a well of finite radius."""
    assert truth.outer_transmissivity
    ratio, edge = truth.outer_transmissivity / truth.transmissivity, truth.composite_radius
    inner, radius = np.sqrt(_uptake(truth, p)), truth.effective_radius
    outer = inner / math.sqrt(ratio)
    contrast = math.sqrt(ratio) * kve(1, outer * edge) / kve(0, outer * edge)
    reflection = (kve(1, inner * edge) - contrast * kve(0, inner * edge)) / (
        ive(1, inner * edge) + contrast * ive(0, inner * edge)
    )

    def reflected(order: int, at: float) -> Complexes:
        """On the scale of kve at the same place."""
        return reflection * ive(order, inner * at) * np.exp((inner + inner.real) * (at - edge))

    within = min(distance, edge)
    head = (kve(0, inner * within) + reflected(0, within)) * np.exp(inner * (radius - within))
    if distance > edge:
        head *= kve(0, outer * distance) / kve(0, outer * edge) * np.exp(outer * (edge - distance))
    return head / (inner * radius * (kve(1, inner * radius) - reflected(1, radius)))


def _with_vertical_flow(
    truth: Truth, p: Complexes, distances: Reals, signs: Reals, screen: Screen | None
) -> Complexes:
    """Uniform inflow along the screen (Hantush 1964; Moench 1997), by Weber's transform.

    Each radial wave has a closed form in depth, so no complex eigenvalues have to be found.
    """
    radius, stretch = truth.effective_radius, truth.thickness**2 / truth.anisotropy
    squares = (np.exp(LOG_WAVES) / radius) ** 2
    drained = p * truth.specific_yield / truth.transmissivity
    if squares[0] > 1e-5 * np.abs(_uptake(truth, p) + drained).min():
        raise ValueError("the drawdown has spread beyond the longest wave; widen the well")
    decay = np.sqrt(stretch * (_uptake(truth, p)[:, None] + squares))
    source, target = (
        (depths[0] / truth.thickness, depths[1] / truth.thickness) if depths else (0.0, 1.0)
        for depths in (truth.screen, screen)
    )
    column = _column(decay, _drainage(truth, p)[:, None], source, target)
    return (stretch * squares * column) @ _wave_weights(distances / radius, signs)


def _wave_weights(distances: Reals, signs: Reals) -> Reals:
    """Weights on LOG_WAVES that invert a transform × wavenumber², summed over the images."""
    cardinal = make_interp_spline(LOG_WAVES, np.eye(len(LOG_WAVES)), k=7)
    weights = np.zeros(len(LOG_WAVES))
    for distance, sign in zip(distances, signs, strict=True):
        gap = distance - 1
        if gap < 1e-5:
            waves = np.exp(LOG_WAVES)
            widths = LOG_WAVE_STEP * waves
        else:
            # Logarithmic, then even once the integrand swings, and faded out so that it converges.
            nodes = np.arange(LOG_WAVES[0] + math.log(gap / 4), 23.0, 0.25)
            waves = 4 * np.logaddexp(0, nodes) / gap
            widths = expit(nodes) / gap * erfc((waves * gap - 50) / 9) / 2
        cross = j1(waves) * y0(waves * distance) - y1(waves) * j0(waves * distance)
        density = 2 / np.pi * cross / (j1(waves) ** 2 + y1(waves) ** 2)
        weights += sign * (widths * density / waves**2) @ cardinal(np.log(waves))
    return weights


def _column(decay: Complexes, drainage: Complexes, source: Screen, target: Screen) -> Complexes:
    """Green's function of decay² − d²/dz² on a unit depth, averaged over both screens."""
    target = (target[0], max(target[1], target[0] + 1e-9))
    top = (decay - drainage) / (decay + drainage)  # the water table's reflection; the base's is 1
    pieces = list(pairwise(sorted({*source, *target})))
    sources, targets = (
        [piece for piece in pieces if start <= piece[0] and piece[1] <= end]
        for start, end in (source, target)
    )
    spans = {piece: decay * (piece[1] - piece[0]) for piece in {*sources, *targets}}
    means = {piece: -np.expm1(-span) / span for piece, span in spans.items()}
    total = np.zeros_like(decay)
    for pair in product(sources, targets):
        upper, lower = sorted(pair)
        direct = twice = both = means[upper] * means[lower]
        if upper == lower:
            span = spans[upper]
            series = 1 - span / 3 * (1 - span / 4 * (1 - span / 5 * (1 - span / 6)))
            direct = np.where(np.abs(span) < 0.01, series, 2 * (1 - means[upper]) / span)
            twice = 2 * means[upper] - direct
        paths = (
            direct * np.exp(-decay * max(lower[0] - upper[1], 0.0))
            + both * top * np.exp(-decay * (upper[0] + lower[0]))
            + both * np.exp(-decay * (2 - upper[1] - lower[1]))
            + twice * top * np.exp(-decay * (2 - lower[1] + upper[0]))
        )
        total += (upper[1] - upper[0]) * (lower[1] - lower[0]) * paths
    lost = -np.expm1(-2 * decay)
    echoes = (decay + drainage) / (decay * lost + drainage * (2 - lost))
    return total * echoes / (2 * decay * (source[1] - source[0]) * (target[1] - target[0]))


def _images(truth: Truth, longest: float) -> tuple[Complexes, Reals]:
    """The well and its images (Ferris and others 1962), as x + iy, with their signs."""
    mirrors = [
        (1j * np.exp(-1j * math.radians(one.bearing)), one.distance, one.kind == "no-flow")
        for one in truth.boundaries
    ]

    def mirrored(image: tuple[complex, float], side: int) -> tuple[complex, float]:
        (place, sign), (normal, distance, closed) = image, mirrors[side]
        return place + 2 * (distance - (place / normal).real) * normal, sign if closed else -sign

    images = [(0j, 1.0)]
    if truth.boundary_angle == 180:
        reach = _reach(truth, longest) + 2 * sum(one.distance for one in truth.boundaries)
        for side in (0, 1):
            image = images[0]
            while abs(image[0]) < reach:
                image, side = mirrored(image, side), 1 - side
                images.append(image)
    else:
        for side in range(len(mirrors)):
            images += [mirrored(image, side) for image in images]
    places, signs = zip(*images, strict=True)
    return np.array(places), np.array(signs)


def _reach(truth: Truth, time: float) -> float:
    """A distance beyond which the drawdown is still below e⁻¹⁶, by Chernoff's bound."""
    p = np.geomspace(0.1, 100, 13).astype(complex) / time
    drainage = _drainage(truth, p)
    slowest = drainage / (1 + 4 * drainage / np.pi**2) * truth.anisotropy / truth.thickness**2
    return float(((16 + p * time) / np.sqrt(_uptake(truth, p) + slowest)).real.min())


def _loss(truth: Truth, flow: Reals) -> Reals:
    """Jacob (1947), with Rorabaugh's (1953) exponent."""
    return truth.well_loss * flow * abs(flow) ** (truth.loss_exponent - 1)


def _loss_grids(truth: Truth, end: float) -> list[Reals]:
    """For each step, times since its start: even at first, then logarithmic, an odd number."""
    first = 0.05 * truth.casing_area * truth.resistance
    grids = []
    for start, stop in pairwise([*(start for start, _ in truth.steps if start < end), end]):
        extent = math.log1p((stop - start) / first)
        count = 2 * max(4, math.ceil(extent / LOG_TIME_STEP)) + 1
        grids.append(first * np.expm1(np.linspace(0, extent, count)))
    return grids


def _delayed_loss(truth: Truth, response: Response, grids: list[Reals], times: Reals) -> Reals:
    """What turbulent loss adds to a well with storage, by Richardson's extrapolation."""
    fine = _march(truth, response, grids)
    grids = [grid[::2] for grid in grids]
    at_knots = (4 * fine[::2] - _march(truth, response, grids)) / 3
    added = np.zeros((len(times), at_knots.shape[1]))
    for (start, _), grid in zip(truth.steps, grids, strict=False):
        later = (times > start) & (times <= start + grid[-1] * (1 + 1e-9))
        added[later] = CubicSpline(grid, at_knots[: len(grid)])(times[later] - start)
        at_knots = at_knots[len(grid) - 1 :]
    return added


def _march(truth: Truth, response: Response, grids: list[Reals]) -> Reals:
    """Step through time with the loss linear between knots.

    A rising loss empties the casing, so the rest is a linear well whose pump is slowed by
    the casing's area × the loss's rate of change.
    """
    starts, rates = np.array(truth.steps, dtype=float).T
    knots = np.concatenate(
        [starts[:1], *(start + grid[1:] for start, grid in zip(starts, grids, strict=False))]
    )
    linear = response(knots[:, None] - starts)[..., 0] @ np.diff(rates, prepend=0.0)
    losses = np.zeros(len(knots))
    added = np.zeros((len(knots), response(knots[:1]).shape[1]))
    for now in range(1, len(knots)):
        # The response, from now on, to a unit rise of the loss since the last knot.
        since = response(knots[now:] - knots[now - 1 : now + 1, None])
        pulse = truth.casing_area * (since[1] - since[0]) / (knots[now] - knots[now - 1])
        free = linear[now] + added[now, 0] - pulse[0, 0] * losses[now - 1]
        flow = brentq(
            lambda flow, free, gain: flow - gain * _loss(truth, flow) - free,
            -abs(free) - 1e-12,
            abs(free) + 1e-12,
            args=(free, pulse[0, 0]),
            xtol=1e-15,
        )
        losses[now] = _loss(truth, flow)
        added[now:] += pulse * (losses[now] - losses[now - 1])
    added[:, 1] += losses
    return added

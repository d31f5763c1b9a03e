"""The smoothed log-derivative of drawdown (Bourdet and others, 1989), and the flow regime."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.hydraulics.stresses import Schedule
from analysis.hydraulics.wellbore import STORAGE, storage_time
from analysis.inference.noise import MOST_AVERAGED, Noise
from analysis.inference.pumping_problem import PumpingFit
from analysis.numerics.arrays import Array, Mask
from analysis.numerics.scatter import scatter
from analysis.preparation.record import Series
from analysis.results import Derivative, Regime
from analysis.results.words import listed, percent
from analysis.site.geometry import Well

_HALF_WINDOW = 0.2 * math.log(10)
_RECENT = 0.5 * math.log(10)
_FLAT = 0.14  # log-log slope
_FALLEN, _RADIAL = 0.3, (0.65, 1.55)  # as shares of radial flow's derivative
_FOLLOWS = 0.3  # the share by which a model's derivative may miss that of uneven ground
_HUMP = 0.6  # of the time for which storage lasts; after that its hump has all but gone


def longest_period(series: Series, schedule: Schedule) -> float:
    """When the well's longest-read period began. Recovery counts only if nothing else was read."""
    starts = schedule.period_of(series.time)
    lengths = {s: float(series.time[starts == s][-1] - s) for s in np.unique(starts).tolist()}
    pumped = [s for s in lengths if schedule.rate_at(np.array([s + lengths[s]]))[0]]
    return max(pumped or lengths, key=lambda s: lengths[s], default=0.0)


def derivative(
    series: Series, well: Well, schedule: Schedule, fitted: Array | None, noise: Noise | None
) -> Derivative | None:
    """ds/d(ln t) over the longest period of one rate, by a line through each point's neighbours.

    The slope is taken against superposition time, so it stays level in radial flow whatever
    rates came before.
    """
    starts, start = schedule.period_of(series.time), longest_period(series, schedule)
    part = series[starts == start]
    if len(part) < 5:
        return None
    change, lag = schedule.change_at(start), part.time - start
    superposed, sign = schedule.log_time(part.time) / change, float(np.sign(change))
    apart = np.abs(np.log(lag[:, None] / lag))
    near = apart <= np.maximum(_HALF_WINDOW, np.sort(apart, axis=1)[:, 2:3])
    offsets = near * (superposed - (near @ superposed / near.sum(axis=1))[:, None])
    spread = np.maximum(np.sum(offsets**2, axis=1), 1e-12)
    before = series.value[starts < start]
    moved = sign * (part.value - (before[-1] if len(before) else 0.0))
    if noise:
        white = noise.white(well.name) / np.sqrt(np.minimum(part.count, MOST_AVERAGED) * spread)
        error = np.hypot(white, noise.drift(0.7 * lag))
    else:
        error = scatter(part.value[-20:]) / np.sqrt(spread)
    modelled = None if fitted is None else sign * offsets @ fitted[starts == start] / spread
    return Derivative(lag, moved, offsets @ moved / spread, error, start, sign, modelled)


@dataclass(frozen=True)
class _Expected:
    """What a model that follows the readings says of their derivative."""

    falls: str = "leakage, recharge, delayed yield or the end of storage"
    rises: str = "a barrier, tighter ground, or radial flow that has not begun"
    radial: float | None = None  # its level in radial flow
    stored_until: float = 0.0
    is_radial: bool = True  # whether the model has radial flow at all


def _expected(fit: PumpingFit, start: float) -> _Expected:
    model, values = fit.solution, fit.values
    is_radial = "transmissivity" not in fit.confounded
    change = abs(fit.problem.schedule.change_at(start))
    stored = STORAGE in model.parts and is_radial
    return _Expected(
        listed([part.falls for part in model.parts if part.falls], "or"),
        listed([part.rises for part in model.parts if part.rises], "or"),
        change / (4 * math.pi * values["transmissivity"]) if is_radial else None,
        _HUMP * storage_time(values, fit.problem.site) if stored else 0.0,
        is_radial,
    )


def regime(found: Derivative, well: Well, fit: PumpingFit | None) -> Regime:
    """What the last half of a log cycle shows, and the cause that the model gives for it."""
    log_time = np.log(found.time)
    recent = log_time >= min(log_time[-1] - _RECENT, log_time[-4])
    error = float(np.median(found.error[recent]))
    if fit is None or found.fitted is None:
        return Regime(*_named(found, found.slope, recent, error, _Expected()), well.name)
    expected = _expected(fit, found.start)
    ours, theirs = found.slope[recent], found.fitted[recent]
    allowed = 2 * error + _FOLLOWS * max(np.abs(ours).mean(), (expected.radial or 0.0) / 2)
    halves = np.array_split(ours - theirs, 2)
    if all(abs(np.median(half)) <= allowed for half in halves):
        # The model's derivative is then the readings' own, without their noise.
        return Regime(*_named(found, found.fitted, recent, error, expected), well.name)
    unexplained = _Expected(stored_until=expected.stored_until)
    name, detail = _named(found, found.slope, recent, error, unexplained)
    return Regime(name, f"{detail} The model does not follow it.", well.name)


def _named(
    found: Derivative, slopes: Array, recent: Mask, error: float, expected: _Expected
) -> tuple[str, str]:
    def because(what: str, cause: str) -> str:
        return f"The derivative {what}: {cause}." if cause else f"The derivative {what}."

    log_time, drawdown = np.log(found.time[recent]), found.drawdown[recent]
    level, trend = float(np.median(slopes[recent])), _trend(log_time, slopes[recent])
    if found.time[-1] < expected.stored_until:
        return "storage", "Well-bore storage still shapes the drawdown."
    after = found.time >= expected.stored_until
    peak = float(np.max((slopes - 3 * found.error)[after]))
    earlier = _earlier_plateau(found, ~recent & after)
    usual = expected.radial or earlier
    # The hump of storage, or a well far off, is no measure of how far the derivative has fallen.
    measure = (
        min(peak, expected.radial or peak) if found.drawdown[-1] < (usual or 0) else usual or peak
    )
    is_lost = level < 4 * error
    if level + 2 * error < _FALLEN * measure and (is_lost or trend < _FLAT):
        return "steady", because("has fallen away", expected.falls)
    if is_lost or peak <= 0:
        return "unclear", "The derivative is lost in the noise."
    if abs(trend) <= _FLAT and expected.is_radial:
        share = level / usual if usual else 1.0
        if share > _RADIAL[1]:
            return "doubled", because(
                f"has levelled off, {share:.1f} times as high", expected.rises
            )
        if share < _RADIAL[0] and expected.radial and expected.falls:
            return "falling", because(
                f"is down to {percent(share)} of radial flow's", expected.falls
            )
        return "radial", "The derivative is level: radial flow."
    if trend < 0:
        return "falling", because("is falling", expected.falls or "well-bore storage is ending")
    # Where drawdown is a power of time, the derivative is that power times the drawdown.
    power = level / max(float(np.median(drawdown)), 1e-12)
    if 0.8 < trend < 1.2 and 0.5 < power < 1.2 and not expected.radial:
        return "storage", because(
            "has unit slope", "a closed aquifer" if earlier else "well-bore storage"
        )
    is_power = power < 0.6 and level > (expected.radial or 0.0)
    if 0.4 < trend < 0.6 and is_power and _trend(log_time, drawdown) > 0.38:
        return "linear", because("has half slope", "flow along a channel or a fracture")
    begun = not expected.radial or level > expected.radial or level < 0.9 * peak
    return "rising", because("is rising", expected.rises if begun else "radial flow has not begun")


def _trend(log_time: Array, values: Array) -> float:
    logs = np.log(np.maximum(values, max(0.02 * values.max(), 0.0) + 1e-12))
    centred = log_time - log_time.mean()
    return float(centred @ logs / max(centred @ centred, 1e-12))


def _earlier_plateau(found: Derivative, earlier: Mask) -> float | None:
    """The derivative's level where it first ran flat for half a log cycle."""
    clear = earlier & (found.slope > 5 * found.error)
    log_time, slope = np.log(found.time[clear]), found.slope[clear]
    for first in range(0, len(slope), 2):
        end = max(int(log_time.searchsorted(log_time[first] + _RECENT)), first + 3)
        if end <= len(slope) and abs(_trend(log_time[first:end], slope[first:end])) <= _FLAT:
            return float(np.median(slope[first:end]))
    return None

"""The smoothed log-derivative of drawdown, and the flow regime that it shows."""

import math

import numpy as np

from analysis.inference.noise import Noise
from analysis.numerics.arrays import Array, Mask
from analysis.numerics.scatter import scatter
from analysis.preparation.record import Schedule, Series
from analysis.results import Derivative, Regime

_HALF_WINDOW = 0.2 * math.log(10)
_RECENT = 0.5 * math.log(10)
_FLAT = 0.14  # log-log slope


def derivative(series: Series, schedule: Schedule, noise: Noise | None) -> Derivative | None:
    """ds/d(ln t) over the longest period of one rate, by a line through each point's neighbours.

    The slope is taken against superposition time, so it stays level in radial flow whatever
    rates came before.
    """
    starts = schedule.period_of(series.time)
    if not len(series):
        return None
    lengths = {s: float(series.time[starts == s][-1] - s) for s in np.unique(starts).tolist()}
    pumped = [s for s in lengths if schedule.rate_at(np.array([s + lengths[s]]))[0]]
    start = max(pumped or lengths, key=lambda s: lengths[s])
    part = series[starts == start]
    if len(part) < 5:
        return None
    change = float(schedule.changes[schedule.times == start][0])
    lags = part.time[:, None] - schedule.times
    superposed = np.log(np.where(lags > 0, lags, 1.0)) @ schedule.changes / change
    log_lag = np.log(part.time - start)

    apart = np.abs(log_lag[:, None] - log_lag)
    near = apart <= np.maximum(_HALF_WINDOW, np.sort(apart, axis=1)[:, 2:3])
    offsets = near * (superposed - (near @ superposed / near.sum(axis=1))[:, None])
    spread = np.maximum(np.sum(offsets**2, axis=1), 1e-12)
    before = series.value[starts < start]
    moved = np.sign(change) * (part.value - (before[-1] if len(before) else 0.0))
    if noise:
        white = noise.white / np.sqrt(np.minimum(part.count, 30) * spread)
        error = np.hypot(white, [noise.wander(0.7 * lag) for lag in part.time - start])
    else:
        error = scatter(part.value[-20:]) / np.sqrt(spread)
    return Derivative(
        part.time - start, moved, offsets @ moved / spread, error, start, float(np.sign(change))
    )


def regime(found: Derivative) -> Regime:
    """What the last half of a log cycle shows."""
    log_time = np.log(found.time)
    recent = log_time >= min(log_time[-1] - _RECENT, log_time[-4])
    slope, error = found.slope[recent], float(np.median(found.error[recent]))
    level, peak = float(np.median(slope)), float(np.max(found.slope - 3 * found.error))
    if peak <= 0:
        return Regime("unclear", "The derivative is lost in the noise.")
    if level + 2 * error < 0.3 * peak and (
        level < 4 * error or _trend(log_time[recent], slope) < -_FLAT
    ):
        return Regime(
            "steady",
            "The derivative has fallen away: leakage, a recharge boundary or delayed yield.",
        )
    if level < 4 * error:
        return Regime("unclear", "The derivative is lost in the noise.")
    trend = _trend(log_time[recent], slope)
    earlier = _earlier_plateau(found, ~recent)
    if abs(trend) <= _FLAT:
        if earlier and 1.6 < level / earlier < 2.5:
            return Regime(
                "doubled", "The derivative has doubled and levelled off, as at a no-flow boundary."
            )
        return Regime("radial", "The derivative is level: radial flow.")
    if trend < 0:
        return Regime(
            "falling",
            "The derivative is falling: storage ending, leakage, recharge or delayed yield.",
        )
    # Where drawdown is a power of time, the derivative is that power times the drawdown.
    power = level / max(float(np.median(found.drawdown[recent])), 1e-12)
    if 0.8 < trend < 1.2 and 0.5 < power < 1.2:
        cause = "a closed aquifer" if earlier else "well-bore storage"
        return Regime("storage", f"The derivative rises with unit slope: {cause}.")
    if (
        0.4 < trend < 0.6
        and power < 0.6
        and _trend(log_time[recent], found.drawdown[recent]) > 0.38
    ):
        return Regime(
            "linear", "The derivative rises with half slope: flow along a channel or fracture."
        )
    cause = (
        "a barrier is being felt, or the water table is falling"
        if earlier
        else "radial flow has not begun"
    )
    return Regime("rising", f"The derivative is rising: {cause}.")


def _trend(log_time: Array, values: Array) -> float:
    return float(
        np.polyfit(log_time, np.log(np.maximum(values, 0.02 * values.max() + 1e-12)), 1)[0]
    )


def _earlier_plateau(found: Derivative, earlier: Mask) -> float | None:
    """The derivative's level where it first ran flat for half a log cycle."""
    clear = earlier & (found.slope > 5 * found.error)
    log_time, slope = np.log(found.time[clear]), found.slope[clear]
    for first in range(0, len(slope), 2):
        end = max(int(log_time.searchsorted(log_time[first] + _RECENT)), first + 3)
        if end <= len(slope) and abs(_trend(log_time[first:end], slope[first:end])) <= _FLAT:
            return float(np.median(slope[first:end]))
    return None

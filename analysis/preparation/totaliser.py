"""Rates from a totaliser, whose count rises in steps and may be reset."""

import numpy as np

from analysis.numerics.arrays import Array, Indices
from analysis.preparation.flow import LOGGED_WITHIN
from analysis.preparation.record import NO_READINGS, Trace

# A rate is taken over this many of the count's steps, or of its readings: 1 % either way.
_ENOUGH = 100
_READINGS_A_STEP = 3  # so many time a step as well as one more step would
_STOPPED_AFTER = 4  # usual waits between steps


def rates(volume: Trace) -> tuple[Trace, float]:
    """A rate for each span between readings, timed as a flowmeter's readings would be, and how
    far a start or a stop may be off."""
    if len(volume) < 2:
        return NO_READINGS, 0.0
    time, gaps, gain = volume.time, np.diff(volume.time), _gains(volume)
    dense = bool(np.median(gaps) <= LOGGED_WITHIN / 2)
    timed = time[:-1] + np.where(dense & (gaps <= LOGGED_WITHIN), gaps / 2, 0.0)
    single = np.maximum(volume.count[1:], volume.count[:-1]) == 1
    moved = np.flatnonzero(gain > 0)
    if not dense or len(moved) < 2:
        return Trace(timed, np.maximum(gain, 0) / gaps, volume.count[1:]), 0.0

    waits, paused = np.diff(time[moved + 1]), np.diff(moved) > 1
    fine = single[moved[1:]] & single[moved[:-1]]
    usual = float(np.median(waits[fine] if fine.any() else waits))
    steps = np.diff(np.unique(np.append(gain[single], 0.0).round(9)))
    step = float(steps.min()) if len(steps) else 1e-9
    rate = np.zeros(len(gaps))
    for run in np.split(moved, np.flatnonzero(paused & (waits > _STOPPED_AFTER * usual)) + 1):
        # On average the pump starts half a wait before the first step, and outlasts the last.
        early = int(time.searchsorted(time[run[0] + 1] - usual / 2, side="right")) - 1
        late = int(time.searchsorted(time[run[-1]] + usual / 2))
        _fill(
            rate,
            volume,
            gain,
            run,
            step,
            (max(min(early, run[0]), 0), min(max(late, run[-1] + 1), len(gaps))),
        )
    # A count that has not had time to step again has not yet shown a stop.
    if time[-1] - time[moved[-1] + 1] <= _STOPPED_AFTER * usual:
        rate[moved[-1] + 1 :] = rate[moved[-1]]
    return Trace(timed, rate, volume.count[1:]), usual / 2


def _gains(volume: Trace) -> Array:
    gaps, gain = np.diff(volume.time), np.diff(volume.value)
    gain[np.abs(gain) < 1e-9] = 0.0  # the rounding in a minute's mean
    if gain.any():
        usual = np.median(gain[gain != 0])
        gain *= np.sign(usual)
        # The count runs back only when it is reset or rolls over; the rate before bridges that.
        for k in np.flatnonzero(gain < -0.5 * abs(usual)):
            gain[k] = gain[k - 1] / gaps[k - 1] * gaps[k] if k else 0.0
    return gain


def _fill(
    rate: Array, volume: Trace, gain: Array, run: Indices, step: float, span: tuple[int, int]
) -> None:
    """Spread the gains of one run of the pump, each time from one step of the count to a later."""
    # A minute's mean does not say when the count stepped, so only single readings help.
    read = np.cumsum(volume.count[run[0] + 1 : run[-1] + 2] == 1)[run - run[0]] / _READINGS_A_STEP
    progress = np.floor(np.maximum(np.cumsum(gain[run]) / step, read) / _ENOUGH)
    # A short last stretch joins the one before.
    cuts = run[np.flatnonzero(np.diff(progress, prepend=0.0))][:-1] + 1
    edges = np.concatenate([span[:1], cuts, span[1:]])
    totals = np.add.reduceat(gain[: span[1]], edges[:-1])
    means = totals / np.diff(volume.time[edges])
    # A reset may have swallowed a step, so its stretch takes the rate of the one before.
    resets = np.flatnonzero(np.abs(np.diff(volume.value)) > np.abs(gain) + step)
    for k in edges.searchsorted(resets, side="right") - 1:
        if 0 < k < len(means):
            means[k] = means[k - 1]
    rate[span[0] : span[1]] = np.repeat(means, np.diff(edges))

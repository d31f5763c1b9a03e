"""Whether a file and a sensor read on the same datum and the same clock."""

from dataclasses import dataclass

import numpy as np

from analysis.numerics.arrays import Array, Mask
from analysis.numerics.scatter import scatter
from analysis.preparation.record import Trace
from daq.exchange.gaps import in_gaps

MEETS_WITHIN = 900.0  # seconds; less than any error in a time zone
_LEAST_OVERLAP = 3
_SLOPE_FROM = 5  # readings


@dataclass(frozen=True)
class Comparison:
    difference: float  # what to add to the file's values
    allowed: float
    overlap: int = 0  # the readings compared; none where the two only meet
    wander: float = 0.0  # how much the difference varies beyond what noise explains


def compare(stored: Trace, file: Trace, new: Mask, unit: str) -> Comparison | None:
    """Where they overlap, or else where the `new` readings meet the stored ones."""
    if not len(stored):
        return None
    values = np.concatenate([stored.value[:: len(stored) // 1000 + 1], [stored.value[-1]]])
    allowed = {
        "m": 0.01,
        "m3/s": 0.03 * float(np.abs(values).max()),
        "m3": 0.001 * float(np.ptp(values)),
    }[unit]
    noise = float(np.hypot(scatter(stored.value), scatter(file.value)))
    apart = _overlap(stored, file)
    if len(apart) < _LEAST_OVERLAP:
        return _meeting(stored, file[new], allowed + 3 * min(noise, allowed))
    difference = float(np.median(apart))
    # Most, not all: where the level jumps, a second between two clocks is a large difference.
    spread = float(np.quantile(np.abs(apart - difference), 0.8))
    steady = spread <= allowed + 3 * min(noise, allowed) + 0.01 * float(np.ptp(values))
    return Comparison(difference, allowed, len(apart), 0.0 if steady else spread)


def _overlap(stored: Trace, file: Trace) -> Array:
    """At the times of the sparser, since a line between its readings would miss any bend."""
    ours = stored[~in_gaps(file.time, stored.time)]
    theirs = file[~in_gaps(stored.time, file.time)]
    if len(ours) < len(theirs):
        return ours.value - np.interp(ours.time, file.time, file.value)
    return np.interp(theirs.time, stored.time, stored.value) - theirs.value


def _meeting(stored: Trace, new: Trace, allowed: float) -> Comparison | None:
    index = stored.time.searchsorted(new.time)
    starts = np.flatnonzero(np.diff(index, prepend=-1)).tolist()
    joints = []
    for first, end in zip(starts, [*starts[1:], len(new)], strict=True):
        run, at = new[first:end], int(index[first])
        if at:
            joints.append((stored[:at], run, -1.0))
        if at < len(stored):
            joints.append((run, stored[at:], 1.0))
    found = []
    for earlier, later, sign in joints:
        apart = float(later.time[0] - earlier.time[-1])
        if apart <= MEETS_WITHIN:
            slopes = np.array([_slope(earlier[-_SLOPE_FROM:]), _slope(later[:_SLOPE_FROM])])
            step = float(later.value[0] - earlier.value[-1] - apart * slopes.mean())
            found.append(Comparison(sign * step, allowed + apart * float(np.ptp(slopes))))
    # The calmest joint is the best witness.
    return min(found, key=lambda joint: joint.allowed, default=None)


def _slope(trace: Trace) -> float:
    span = float(np.ptp(trace.time))
    return float(trace.value[-1] - trace.value[0]) / span if span else 0.0

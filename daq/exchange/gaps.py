"""Where an instrument left a gap, as against merely reading less often than another."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.numerics.arrays import Array, Mask

_GAP = 2.5  # usual intervals
_SHORTEST_GAP = 1.0  # seconds; anything less is a hiccup in fast polling
_NEIGHBOURS = 5


def in_gaps(known: Array, time: Array) -> Mask:
    """Which times lie before the known ones, after them, or in a gap between them."""
    if not len(known):
        return np.ones(len(time), bool)
    is_gap = np.concatenate([[True], _gaps(np.diff(known)), [True]])
    edges = np.concatenate([[-np.inf], known, [np.inf]])
    index = known.searchsorted(time)
    # The same reading may come back with its time rounded.
    steps = [float(np.median(np.diff(times))) for times in (known, time) if len(times) > 1]
    margin = min([*steps, 1.0]) / 2
    clear = np.minimum(time - edges[index], edges[index + 1] - time) > margin
    found: Mask = is_gap[index] & clear
    return found


def _gaps(steps: Array) -> Mask:
    """The pace changes during a test, so a gap must be long by the pace on both its sides."""
    if len(steps) < 2:
        return np.zeros(len(steps), bool)
    padded = np.pad(steps, _NEIGHBOURS, constant_values=np.median(steps))
    usual = np.median(sliding_window_view(padded, _NEIGHBOURS), axis=1)
    before, after = usual[: len(steps)], usual[_NEIGHBOURS + 1 :]
    found: Mask = steps > np.maximum(_GAP * np.maximum(before, after), _SHORTEST_GAP)
    return found

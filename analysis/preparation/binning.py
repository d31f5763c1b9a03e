"""Reducing dense readings to means over bins in the logarithm of time."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from analysis.numerics.arrays import Array
from analysis.preparation.record import Trace

HAND_READ = 200  # a record of up to this many readings is fitted point for point
PER_DECADE = 20
_MOST_BINS = 400

Binned = TypeVar("Binned", bound=Trace)


def average(trace: Binned, bins: Array) -> Binned:
    """The mean of each run of readings that share a bin number."""
    if not len(trace):
        return trace
    first = np.flatnonzero(np.diff(bins, prepend=np.nan))
    count = np.add.reduceat(trace.count, first)
    return replace(
        trace,
        time=np.add.reduceat(trace.time * trace.count, first) / count,
        value=np.add.reduceat(trace.value * trace.count, first) / count,
        count=count,
    )


def log_bins(
    trace: Binned, lag: Array, per_decade: int = PER_DECADE, cuts: Array | float = 0.0
) -> Binned:
    """Bins even in the logarithm of `lag`. Each whole step of `cuts` begins a further one."""
    if trace.count.sum() <= HAND_READ:
        return trace
    position = np.log10(np.maximum(lag, 1e-3))
    restarts = np.cumsum(np.diff(lag, prepend=0.0) < 0) * 1e6
    for coarser in (1, 2, 4, 10):
        binned = average(
            trace, np.floor((per_decade * position + cuts) / coarser + 1e-6) + restarts
        )
        if len(binned) <= _MOST_BINS:
            break
    return binned


def even_bins(trace: Trace, now: float) -> Trace:
    """A few hundred means at even steps, and every five minutes or finer over the last day."""
    if len(trace) <= HAND_READ:
        return trace
    # Steps that are powers of two stay put as the test goes on.
    step = 2.0 ** np.ceil(np.log2(max(float(np.ptp(trace.time)) / 400, 1e-3)))
    steps = np.where(trace.time > now - 86400, min(step, 256.0), step)
    return average(trace, np.floor(trace.time / steps) * steps)


def thin_baseline(baseline: Trace) -> Trace:
    """A few means, finer towards the start, that show the noise and drift before the test."""
    if len(baseline) > 8:
        return average(baseline, np.floor(3 * np.log10(np.maximum(-baseline.time, 1e-3))))
    return baseline

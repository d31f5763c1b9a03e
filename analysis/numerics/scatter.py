"""How much readings scatter about their own smooth course."""

import numpy as np

from analysis.numerics.arrays import Array

_MEDIAN_TO_DEVIATION = 1.4826


def scatter(values: Array) -> float:
    """The standard deviation of white noise, from second differences, blind to a few jumps."""
    if len(values) < 5:
        return 0.0
    curvature = np.abs(np.diff(values, 2))
    typical = _MEDIAN_TO_DEVIATION * float(np.median(curvature))
    # A coarse sensor repeats its value, which brings the median to zero; the mean still sees it.
    smaller = curvature[curvature <= np.quantile(curvature, 0.9)]
    return (typical or 1.5 * float(smaller.mean())) / 6**0.5


def resolution(values: Array) -> float:
    """The step in which values come, or zero if too few of them repeat to show one."""
    distinct = np.unique(values.round(9))
    if not 1 < len(distinct) < 0.8 * len(values):
        return 0.0
    return float(np.diff(distinct).min())

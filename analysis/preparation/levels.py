"""A well's readings as a level that rises with the water, and the level at rest."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from analysis.numerics.scatter import scatter
from analysis.preparation.record import Trace
from analysis.preparation.sources import Channel, Sources


@dataclass(frozen=True)
class Static:
    level: float
    count: float = 1.0


def level_trace(channel: Channel, until: float, moments: Iterable[float] = ()) -> Trace:
    trace = channel.readings.trace(until, moments)
    return replace(trace, value=channel.upward * trace.value)


def stated_static(sources: Sources, channel: Channel, until: float) -> Static | None:
    """The static level by the crew's word, the plan's, or the nature of the values."""
    marks = [m for m in sources.marked("static", until=until) if m.well == channel.well]
    stated = marks[-1].value if marks else channel.static
    if stated is not None:
        return Static(channel.upward * stated)
    return Static(0.0) if channel.is_zeroed else None


def resting_level(before: Trace, span: float) -> Static | None:
    """The level over the last `span` seconds of a trace, blind to a few disturbed readings."""
    if not len(before):
        return None
    recent = before.between(before.time[-1] - span, np.inf)
    middle = np.median(recent.value)
    deviation = np.abs(recent.value - middle)
    calm = recent[
        deviation <= max(4 * scatter(recent.value), 4 * float(np.median(deviation)), 0.002)
    ]
    return Static(calm.mean(), float(calm.count.sum()))


def latest_value(trace: Trace) -> float | None:
    """The last value, or the median of the last three where they came within a minute."""
    if not len(trace):
        return None
    recent = trace[-3:].between(trace.time[-1] - 60, np.inf)
    return float(np.median(recent.value) if len(recent) == 3 else recent.value[-1])

"""Each reading of a well after the assessment's corrections, and its distance from static."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analysis.numerics.arrays import Array, Mask
from analysis.preparation.corrections import corrected_level
from analysis.preparation.pumping import IN_AIR
from analysis.preparation.record import Notes, Series, Trace
from analysis.preparation.sources import Channel
from daq.exchange.findings import Findings
from daq.exchange.streaming import minutes_read


@dataclass(frozen=True)
class Corrected:
    channel: Channel
    time: Array
    value: Array  # in the readings' own terms
    change: Array  # drawdown or displacement; NaN where it is not known
    slug: Array  # its number; NaN outside any


def corrected_wells(findings: Findings) -> Iterator[Corrected]:
    """One well at a time, which bounds the memory that it takes."""
    record, origin = findings.record, findings.origin
    if record.zero is None:
        return
    sources, units = findings.sources.anchored(origin), findings.test.setup.units
    for well, channel in sources.levels.items():
        everywhere = minutes_read(channel)
        level = corrected_level(
            sources, channel, origin, findings.span[1], everywhere, units, Notes()
        )
        if not len(level):
            continue
        change, numbers = np.full((2, len(level)), np.nan)
        for series in record.series:
            # Of a recovery alone, the drawdown is not known.
            if series.well == well and series.relative_to is None:
                change = _like(channel, Trace.of(level.time, -level.value), series.history)
                change[_in_air(change, series)] = np.nan
        for number, slug in enumerate(record.slugs, 1):
            for series in (one for one in slug.series if one.well == well):
                start, end = level.time.searchsorted(
                    [slug.start - 1e-5, slug.start + slug.duration + 1e-5]
                )
                part = slice(max(start, end - round(series.count.sum())), end)
                change[part], numbers[part] = _like(channel, level[part], series), number
        yield Corrected(channel, level.time + origin, channel.upward * level.value, change, numbers)


def _like(channel: Channel, readings: Trace, means: Trace) -> Array:
    """The readings zeroed as the assessment zeroed its means of them."""
    turned = channel.measures == "displacement" and readings.mean() * means.mean() < 0
    value = -readings.value if turned else readings.value
    return value - float(value.mean()) + means.mean()


def _in_air(drawdown: Array, series: Series) -> Mask:
    return np.abs(drawdown - (series.submergence or np.inf)) <= IN_AIR

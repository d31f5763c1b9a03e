"""What moves a level besides the test: the air's pressure, and a regional trend.

A well of barometric efficiency E falls by E for each rise in the air's head. A vented transducer
reads just that; an absolute one reads the air's rise as well.
"""

from dataclasses import dataclass, replace

import numpy as np

from analysis.numerics.arrays import Array
from analysis.preparation.binning import average
from analysis.preparation.record import Notes, Trace
from analysis.preparation.sources import Channel
from analysis.results.words import duration, percent, quantity
from analysis.site.units import UnitSystem

SHORTEST_BASELINE = 6 * 3600.0
_SPANS = 36  # the baseline is judged on the changes between so many means, which drift cannot fake
_SIGNIFICANT = 3.0
_FARTHEST = 4.0  # baselines' lengths over which a trend is carried without a warning
_DAY = 86400.0


@dataclass(frozen=True)
class _Slope:
    value: float
    error: float


def remove_background(
    level: Trace, air: Trace, channel: Channel, units: UnitSystem, notes: Notes
) -> Trace:
    """The level as if the air and the aquifer had kept their state at time zero."""
    well = f'Well "{channel.well}"'
    air_rise = _air_rise(level, air, channel, notes)
    before = level.time < 0
    length = -float(level.time[0]) if before.any() else 0.0
    value = level.value

    if air_rise is not None:
        response = _air_response(level[before], air_rise[before], channel, notes)
        value = value - response * air_rise
        swing = float(np.ptp(air_rise))
        if channel.efficiency is None and response in (0.0, 1.0) and swing > 0.01:
            notes.warn(
                f"{well}: a baseline of {duration(length)} is too short or too calm to give the "
                f"barometric efficiency, so up to {quantity(swing, 'm', units, 2)} of weather may "
                "remain in the drawdown. Give barometric_efficiency in the plan."
            )

    trend = channel.trend
    if (
        trend is None
        and before.sum() >= 4
        and (length >= SHORTEST_BASELINE or not channel.is_zeroed)
    ):
        trend = _trend(
            replace(level, value=value)[before], length, float(level.time[-1]), well, notes
        )
    if trend:
        source = "the plan" if channel.trend else f"a baseline of {duration(length)}"
        daily = quantity(trend * _DAY, "m", units, 2)
        notes.correct(f"{well}: removed a trend of {daily} a day, from {source}.")
        value = value - trend * level.time
    return replace(level, value=value)


def _air_rise(level: Trace, air: Trace, channel: Channel, notes: Notes) -> Array | None:
    if not len(air):
        if channel.absolute:
            notes.warn(
                f'Well "{channel.well}" has an absolute transducer and no barometer. Each hPa by '
                "which the air changes reads as up to 1 cm of water, and a front can bring 15 hPa "
                "in a day. Add a barometer for any test longer than a few minutes."
            )
        return None
    reach = max(3600.0, 2 * float(np.diff(air.time).max(initial=0.0)) if len(air) < 200 else 0.0)
    uncovered = max(air.time[0] - max(level.time[0], 0.0), level.time[-1] - air.time[-1])
    if uncovered > reach:
        notes.warn(
            f"The barometer misses {duration(uncovered)} of the test, for which its nearest "
            "reading stands in. Check its file and its clock."
        )
    # Means of a minute keep the barometer's own noise out of every well.
    air = average(air, np.floor(air.time / 60))
    return np.interp(level.time, air.time, air.value) - float(np.interp(0.0, air.time, air.value))


def _air_response(baseline: Trace, air_rise: Array, channel: Channel, notes: Notes) -> float:
    """By how much the reading rises with the air's head."""
    well = f'Well "{channel.well}"'
    absolute, efficiency, source = channel.absolute, channel.efficiency, "the plan"
    if channel.by_hand or channel.is_zeroed:
        absolute = bool(absolute)
    seen = _regress(baseline, air_rise) if efficiency is None or absolute is None else None
    if seen and seen.error < 0.05:
        if absolute is None:  # the two kinds move opposite ways, or a whole air's rise apart
            absolute = seen.value + (0.0 if efficiency is None else efficiency - 0.5) > 0
        if efficiency is None:
            efficiency, source = (
                float(np.clip(absolute - seen.value, 1e-9, 1 - 1e-9)),
                "the baseline",
            )
    if absolute is None:
        notes.warn(
            f"{well}: the transducer is taken to be vented. If it is not, the barometer is going "
            "unused: give absolute = true for this well, or else absolute = false."
        )
    if absolute:
        notes.correct(f"{well}: took the air's pressure out of the absolute readings.")
    if efficiency:
        notes.correct(
            f"{well}: allowed for a barometric efficiency of {percent(efficiency)}, from {source}."
        )
    return bool(absolute) - (efficiency or 0.0)


def _changes(baseline: Trace, values: Array) -> tuple[Array, Array]:
    spans = np.floor((baseline.time - baseline.time[0]) / (np.ptp(baseline.time) + 1e-6) * _SPANS)
    means = average(replace(baseline, value=values), spans)
    return np.diff(means.time), np.diff(means.value)


def _regress(baseline: Trace, air_rise: Array) -> _Slope | None:
    if len(baseline) < 8 or np.ptp(air_rise) < 0.005:
        return None
    steps, level = _changes(baseline, baseline.value)
    _, air = _changes(baseline, air_rise)
    # What a steady trend could explain says nothing of the air.
    level, air = (x - steps * (steps @ x) / (steps @ steps) for x in (level, air))
    if len(air) < 6 or np.abs(air).sum() < 0.003:
        return None
    slope = float(air @ level / (air @ air))
    return _Slope(slope, float(np.std(level - slope * air, ddof=2) / np.linalg.norm(air)))


def _trend(baseline: Trace, length: float, elapsed: float, well: str, notes: Notes) -> float | None:
    if length < SHORTEST_BASELINE:
        notes.correct(
            f"No background trend was removed: a baseline of {duration(length)} is too short to "
            f"give one, which takes {duration(SHORTEST_BASELINE)}. Give trend in the plan if it "
            "is known."
        )
        return None
    steps, changes = _changes(baseline, baseline.value)
    if len(steps) < 3:
        return None
    slope = float(changes.sum() / steps.sum())
    wander = np.cumsum(changes - slope * steps)
    # The ends can be off by no more than the level wanders, however it gets there.
    error = (
        min(np.std(changes - slope * steps) * len(steps) ** 0.5, 2 * np.std(wander)) / steps.sum()
    )
    if abs(slope) < _SIGNIFICANT * error:
        return None
    if elapsed > _FARTHEST * length:
        notes.warn(
            f"{well}: the trend is carried over {elapsed / length:.0f} times its baseline, and "
            "may not hold."
        )
    return slope

"""The equipment's limits: the pump's intake, a transducer's depth, a sensor's speed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from analysis.preparation.record import Record, Series, Slug
from analysis.results.words import duration, quantity
from analysis.site.setup import Setup

_TRANSDUCER_MARGIN = 0.3
_ENOUGH_READINGS = 6
_FORESIGHT = 3.0  # times the test so far, within which a transducer's running dry is foretold
_FARTHEST = 30 * 86400.0


@dataclass(frozen=True)
class Dangers:
    emergency: str = ""
    intake_in: float | None = None  # seconds until the level nears the intake
    warnings: tuple[str, ...] = ()
    exposed: Mapping[str, str] = field(default_factory=dict)


def _time_to(series: Series, record: Record, drawdown: float) -> float | None:
    """Seconds until a drawdown, on the latest semilog slope, which needs no fit."""
    assert record.schedule and series.latest is not None
    start = float(record.schedule.periods[-1])
    lag = record.elapsed - start
    recent = series.between(start + lag / 2, np.inf)
    if len(recent) < 3:
        recent = series.between(start + 1e-6, np.inf)[-3:]
    if len(recent) < 3 or np.ptp(recent.time) == 0:
        return None
    slope = float(np.polyfit(np.log(recent.time - start), recent.value, 1)[0])
    if slope <= 0 or drawdown - series.latest > 30 * slope:
        return None
    wait = lag * math.expm1(max(drawdown - series.latest, 0.0) / slope)
    return wait if wait < _FARTHEST else None


def dangers(record: Record, setup: Setup) -> Dangers:
    if record.phase != "pumping":
        return Dangers()

    def length(metres: float) -> str:
        return quantity(metres, "m", setup.units, 2)

    warnings, emergency, intake_in = [], "", None
    exposed: dict[str, str] = {}
    read = {one.well: one for one in record.series if one.latest is not None}
    for name, series in read.items():
        depth = setup.site.well(name).transducer_depth or series.submergence
        if depth is None or series.latest is None:
            continue
        left, wait = depth - series.latest, _time_to(series, record, depth)
        if left < min(_TRANSDUCER_MARGIN, depth / 2):
            exposed[name] = (
                f"The transducer in {name} has {length(max(left, 0))} of water left above it. "
                "Lower it, and set an offset."
            )
        elif wait is not None and wait < _FORESIGHT * record.elapsed:
            exposed[name] = f"The transducer in {name} will run dry in about {duration(wait)}."

    control = setup.site.control
    if available := control.available_drawdown:
        pumped = read.get(control.name)
        limit = available - min(max(0.5, 0.05 * available), available / 4)
        if pumped is None or pumped.latest is None:
            warnings.append(f"The pump's intake cannot be watched: {control.name} has no readings.")
        elif pumped.latest >= limit:
            above = length(max(available - pumped.latest, 0.0))
            emergency, intake_in = (
                f"The level is {above} above the pump's intake. Stop the pump, and log the "
                "recovery.",
                0.0,
            )
        elif (intake_in := _time_to(pumped, record, limit)) is not None:
            warnings.append(
                "At this rate the level will near the pump's intake in about "
                f"{duration(intake_in)}."
            )
    return Dangers(emergency, intake_in, (*exposed.values(), *warnings), exposed)


def too_slow(slug: Slug) -> list[str]:
    """A warning, if too few readings fell in the part of a slug's recovery that says the most."""
    tested = slug.series[0]
    passed = np.flatnonzero(tested.value / slug.displacement < 0.3)
    if not len(passed) or (count := int(tested.count[: passed[0]].sum())) >= _ENOUGH_READINGS:
        return []
    wanted = duration(float(tested.time[passed[0]]) / (2 * _ENOUGH_READINGS))
    return [
        f"The sensor in {tested.well} is too slow for this response: it gave {count} readings "
        "while "
        f"70 % recovered. Read it every {wanted} or faster, or use a wider casing."
    ]

"""Whether readings could be true. A wrong register or word order gives numbers, not errors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from analysis.site.units import WATER_DENSITY, head_factor, require_unit
from daq.plan import Sensor
from daq.profiles import Measures
from daq.store import Reading

_RANGES = {
    "level": (-500.0, 5000.0),  # m; as a length it may be an elevation
    "pressure": (-1.0, 1000.0),  # m of water
    "depth_to_water": (-50.0, 1000.0),
    "barometer": (5.0, 11.5),  # m of water: 490 to 1130 mbar
    "flow": (-5.0, 5.0),  # m³/s
    "volume": (-1e9, 1e9),  # m³
}
_SMALLEST = 1e-9  # in SI; no instrument resolves less, but the halves of a float often make it
_LARGEST_JUMP = {"m": 2.0, "m3/s": 0.05, "m3": 100.0}


@dataclass(frozen=True)
class Finding:
    """What came of reading one sensor."""

    sensor: Sensor
    reading: Reading | None = None
    in_si: tuple[float, str] | None = None
    age: float | None = None  # of a reading that is not fresh
    problem: str | None = None
    remarks: tuple[str, ...] = ()


def to_si(reading: Reading, density: float = WATER_DENSITY) -> tuple[float, str]:
    """A good reading's value and unit, a pressure as metres of water."""
    unit = require_unit(reading.unit, "length", "pressure", "flow", "volume")
    value = math.nan if reading.value is None else reading.value
    if unit.dimension in ("flow", "volume"):
        return value * unit.factor, "m3/s" if unit.dimension == "flow" else "m3"
    return value * head_factor(reading.unit, density), "m"


def doubt(readings: Sequence[Reading], measures: Measures) -> str | None:
    """Why good readings, taken moments apart, cannot be believed."""
    values, units = zip(*map(to_si, readings), strict=True)
    dimension = require_unit(readings[-1].unit, "length", "pressure", "flow", "volume").dimension
    special = dimension == "volume" or (measures, dimension) == ("level", "pressure")
    low, high = _RANGES[dimension if special else measures]
    for reading, value in zip(readings[::-1], values[::-1], strict=True):
        if not low <= value <= high or 0 < abs(value) < _SMALLEST:
            what = "total" if dimension == "volume" else measures.replace("_", " ")
            what = "air pressure" if measures == "barometer" else what
            return f"{reading.value:.6g} {reading.unit} is not a plausible {what}."
    brief = readings[-1].time - readings[0].time < 10
    if brief and max(values) - min(values) > _LARGEST_JUMP[units[-1]]:
        shown = ", ".join(f"{reading.value:.6g}" for reading in readings)
        return f"its readings jump about ({shown} {readings[-1].unit})."
    return None

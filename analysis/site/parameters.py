"""Every parameter that a method can report: its unit and the range that nature allows."""

import math
from dataclasses import dataclass

from analysis.errors import InputError
from analysis.site.units import find_unit, parse_quantity


@dataclass(frozen=True)
class Parameter:
    """A parameter is fitted in its logarithm unless its range reaches zero."""

    unit: str
    lowest: float
    highest: float
    rate_power: int = 0  # how its estimate scales with the pumping rate that is assumed
    fades: bool = False  # whether its effect on the readings vanishes as it grows
    widest: float = math.inf  # on a linear scale, the widest interval that still says something

    @property
    def logarithmic(self) -> bool:
        return self.lowest > 0


PARAMETERS = {
    "transmissivity": Parameter("m2/s", 1e-13, 1e2, rate_power=1),
    "storativity": Parameter("1", 1e-10, 1.0, rate_power=1),
    "conductivity": Parameter("m/s", 1e-14, 1e1, rate_power=1),
    "specific_yield": Parameter("1", 1e-4, 1.0, rate_power=1, fades=True),
    "anisotropy": Parameter("1", 1e-6, 1e3),
    "vertical_conductivity": Parameter("m/s", 1e-20, 1e4, rate_power=1),
    "image_distance": Parameter("m", 1e-2, 1e7, fades=True),
    "boundary_distance": Parameter("m", 1e-2, 1e7, fades=True),
    "boundary_bearing": Parameter("deg", -360, 720, widest=180),
    "second_boundary_distance": Parameter("m", 1e-2, 1e7, fades=True),
    "leakage_factor": Parameter("m", 1e-2, 1e7, fades=True),
    "drainage_time": Parameter("s", 1e-3, 1e9),
    "storage_radius": Parameter("m", 1e-3, 20),
    "skin": Parameter("1", -5, 200, widest=30),
    "well_loss": Parameter("s2/m5", 1e-3, 1e12, rate_power=-2),
    "damping": Parameter("1", 1e-4, 1e9),
    "effective_length": Parameter("m", 0.05, 5e3),
}

# Fitted along the way, and reported elsewhere than among the parameters.
_AUXILIARY = {
    "displacement": Parameter("m", -1e3, 1e3),
    "start_time": Parameter("s", -1e3, 1e3),
    "intercept": Parameter("1", 1e-3, 1e3),
    "turn": Parameter("1", -2, 2),
}


def describe(name: str) -> Parameter:
    """The parameter behind a name. One that belongs to a well is named "parameter:well"."""
    base = name.partition(":")[0]
    return PARAMETERS.get(base) or _AUXILIARY[base]


def parse_parameter(name: str, written: object) -> float:
    """A parameter's value as a user wrote it, in SI."""
    parameter = PARAMETERS[name]
    if parameter.unit == "deg":
        written = str(written).removesuffix("deg").removesuffix("°")
    if unit := find_unit(parameter.unit):
        value = parse_quantity(written, unit.dimension)
    else:
        try:
            value = float(str(written))
        except ValueError:
            raise InputError(f"{name} has no unit. Write a bare number.") from None
    if not (math.isfinite(value) and parameter.lowest <= value <= parameter.highest):
        symbol = "" if parameter.unit == "1" else f" {parameter.unit}"
        raise InputError(
            f"{name} = {written} is impossible. "
            f"Give a value from {parameter.lowest:g} to {parameter.highest:g}{symbol}."
        )
    return value

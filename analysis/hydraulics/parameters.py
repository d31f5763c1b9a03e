"""Every parameter that can be reported: the shared ones, and those that an aquifer declares."""

import math
from functools import cache

from analysis.errors import InputError, suggest
from analysis.hydraulics.aquifers import all_aquifers
from analysis.site.parameters import AUXILIARY, SHARED, Parameter
from analysis.site.units import find_unit, parse_quantity


@cache
def all_parameters() -> dict[str, Parameter]:
    """In the order in which they are reported: the aquifer's first."""
    own = {name: p for aquifer in all_aquifers().values() for name, p in aquifer.declares.items()}
    return dict(list(SHARED.items())[:3]) | own | SHARED


@cache
def describe(name: str) -> Parameter:
    """The parameter behind a name. One that belongs to a well is named "parameter:well"."""
    base = name.partition(":")[0]
    return all_parameters().get(base) or AUXILIARY[base]


def find_parameter(name: str) -> Parameter:
    """The parameter that a user has named."""
    if name not in all_parameters():
        raise InputError(f'"{name}" is not a parameter. {suggest(name, all_parameters())}')
    return describe(name)


def parse_parameter(name: str, written: object) -> float:
    """A parameter's value as a user wrote it, in SI."""
    parameter = find_parameter(name)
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

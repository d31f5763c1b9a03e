"""What any solution states about itself, for a pumping test or for a slug."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from analysis.errors import InputError
from analysis.site.geometry import Site, Well

# Each value is a number, or a column with a row for each of several cases to evaluate at once.
Values = Mapping[str, Any]
Limits = dict[str, tuple[float, float]]
Given = TypeVar("Given")

# Stands in for a pumped well's radius, which only shifts an already unresolved storativity.
NOMINAL_RADIUS = 0.1


class Missing(InputError):
    """The plan lacks a value. Whoever knows what was asked for puts that in front."""

    def asked_by(self, who: str) -> InputError:
        return InputError(f"{who} needs {self}")


def need(value: Given | None, key: str, well: Well | None = None) -> Given:
    if value is None:
        place = f'well "{well.name}"' if well else "[aquifer]"
        raise Missing(f"{key}. Add it to {place} in the plan.")
    return value


def radii(site: Site) -> tuple[float, float]:
    """The radii of the control well's casing and screen."""
    well = site.control
    return (
        need(well.casing_radius, "casing_radius", well),
        need(well.screen_radius, "screen_radius", well),
    )


def radius(well: Well) -> float:
    """How far from the control well's axis a well's level is felt."""
    return (well.screen_radius or NOMINAL_RADIUS) if well.control else (well.distance or 0.0)


@dataclass(frozen=True)
class Setting:
    """Where a solution is applied: the site, the wells that were read, and the values given."""

    site: Site
    wells: tuple[Well, ...]
    fixed: Values
    is_stepped: bool = False  # whether two or more rates were pumped

    @property
    def is_single_well(self) -> bool:
        return all(well.control for well in self.wells)

    @property
    def reads_control(self) -> bool:
        return any(well.control for well in self.wells)

    @property
    def lacks_scale(self) -> bool:
        """Read alone, the control well cannot tell storativity from skin, nor any distance."""
        return self.is_single_well and not self.fixed.keys() & {"skin", "storativity"}


class Solution(ABC):
    logarithmic: ClassVar[bool] = False  # whether it is a straight line through log readings

    @abstractmethod
    def parameters(self, setting: Setting) -> tuple[str, ...]:
        """The names of the parameters that the response in these wells depends on."""

    @abstractmethod
    def require(self, site: Site) -> None:
        """Raise `Missing` if the plan lacks a value that the solution needs."""

    def derived(self, values: Values, setting: Setting) -> dict[str, float]:
        """Further quantities to report, which follow from the fitted ones."""
        thickness = setting.site.aquifer.thickness
        return {"conductivity": values["transmissivity"] / thickness} if thickness else {}

    def defaults(self, setting: Setting) -> Values:
        """Values that are held, and not reported, unless the plan fixes others."""
        return {}

    def assumptions(self, setting: Setting) -> Values:
        """Typical values for parameters that the response hardly depends on.

        The fit keeps near them unless the readings say otherwise.
        """
        return {}

    def limits(self, setting: Setting) -> Limits:
        """Ranges that replace the parameters' natural ones."""
        return {}

    def confounded(self, setting: Setting) -> set[str]:
        """Parameters whose fitted value means nothing, however small its formal error."""
        return set()

    def masked_until(self, values: Values, setting: Setting) -> float:
        """Until when the well itself hides the aquifer in all that was read."""
        return 0.0

    def in_own_terms(self, values: Values, setting: Setting) -> dict[str, float]:
        """Those of a user's values that this solution can use."""
        given, names = dict(values), self.parameters(setting)
        for name, other, power in (
            ("conductivity", "transmissivity", 1),
            ("transmissivity", "conductivity", -1),
        ):
            if name in given and other in names and other not in given:
                thickness = setting.site.aquifer.thickness
                if thickness is None:
                    raise InputError(f"a given {name} needs the thickness. Add it to [aquifer].")
                given[other] = given[name] * thickness**power
        return {name: value for name, value in given.items() if name in names}

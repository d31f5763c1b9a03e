"""What the analysis needs to know of a plan, in SI."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from analysis.display import UnitSystem
from analysis.site import Site

Kind = Literal["pumping", "slug"]


@dataclass(frozen=True)
class FitSettings:
    method: str = "auto"
    window: tuple[float, float] | None = None
    fixed: Mapping[str, float] = field(default_factory=dict)
    thickness_correction: bool = False


@dataclass(frozen=True)
class StopSettings:
    precision: Mapping[str, float] = field(default_factory=dict)
    minimum_duration: float | None = None
    search_radius: float | None = None


@dataclass(frozen=True)
class Setup:
    kind: Kind
    site: Site
    fit: FitSettings = field(default_factory=FitSettings)
    stop: StopSettings = field(default_factory=StopSettings)
    units: UnitSystem = "metric"

"""What a method must state. Fitting, selection and simulation work from this alone."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, TypeVar

from analysis.errors import InputError
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.results import Boundary, Check, Estimate, Procedure
from analysis.site.geometry import AquiferType, Site, Well
from analysis.site.setup import Kind

if TYPE_CHECKING:
    from analysis.inference.least_squares import Fit
    from analysis.inference.problem import Problem, PumpingProblem, SlugProblem

Values = Mapping[str, float]
Limits = dict[str, tuple[float, float]]
Given = TypeVar("Given")

# The log prior of a fit that merely imitates a simpler method with other values.
MIMICRY = -8.0

# Stands in for a pumped well's radius, which only shifts an already unresolved storativity.
NOMINAL_RADIUS = 0.1


class Method(ABC):
    name: ClassVar[str]
    title: ClassVar[str]
    assumes: ClassVar[str]  # in plain sentences
    kind: ClassVar[Kind]
    standard: ClassVar[str | None] = None
    logarithmic: ClassVar[bool] = False  # whether it is a straight line through log readings
    tries: ClassVar[int] = 2  # how many of the starts are followed to their minimum

    @abstractmethod
    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        """The names of the parameters that the response in these wells depends on."""

    def require(self, site: Site, wells: Sequence[Well]) -> None:  # noqa: B027
        """Raise InputError, naming the key, if the plan lacks a value that the method needs."""

    def need(self, value: Given | None, key: str, well: Well | None = None) -> Given:
        if value is None:
            place = f'well "{well.name}"' if well else "[aquifer]"
            raise InputError(f"the {self.name} method needs {key}. Add it to {place} in the plan.")
        return value

    def radii(self, site: Site) -> tuple[float, float]:
        """The radii of the control well's casing and screen."""
        well = site.control
        return (
            self.need(well.casing_radius, "casing_radius", well),
            self.need(well.screen_radius, "screen_radius", well),
        )

    def derived(self, values: Values, site: Site, wells: Sequence[Well]) -> dict[str, float]:
        """Further quantities to report, which follow from the fitted ones."""
        thickness = site.aquifer.thickness
        return {"conductivity": values["transmissivity"] / thickness} if thickness else {}

    def prepare(self, problem: Problem) -> Problem:
        """The readings that the method applies to, where that is not all of them."""
        return problem

    def basin(self, start: Values, problem: Problem) -> int:
        """Starts that lead to different minima get different numbers; the best of each is tried."""
        return 0

    def plausibility(self, values: Values, problem: Problem) -> float:
        """What fitted values themselves add to the log prior; `MIMICRY` at the least likely."""
        return 0.0

    def defaults(self, problem: Problem) -> Values:
        """Values that are held, and not reported, unless the plan fixes others."""
        return {}

    def assumptions(self, problem: Problem) -> Values:
        """Typical values for parameters that the response hardly depends on.

        The fit keeps near them unless the readings say otherwise.
        """
        return {}

    def limits(self, problem: Problem) -> Limits:
        """Ranges that replace the natural ones in `PARAMETERS`."""
        return {}

    def unresolved(self, problem: Problem) -> set[str]:
        """Parameters whose fitted value means nothing, however small its formal error."""
        return set()

    def checks(self, fit: Fit) -> Iterable[Check]:
        """The method's conditions of use."""
        return ()

    def warnings(self, fit: Fit) -> Iterable[str]:
        """What a user should know that is no reason to go on with the test."""
        return ()

    def procedures(self, fit: Fit) -> Iterable[Procedure]:
        """The standard's own calculations."""
        return ()

    def boundary(self, fit: Fit, found: Mapping[str, Estimate]) -> Boundary | None:
        return None


class PumpingMethod(Method):
    kind = "pumping"
    feature: ClassVar[str] = "radial flow"  # what sets its drawdown apart, in a few words
    # Where `auto` tries it, and how likely it is there beforehand, as a log probability.
    aquifers: ClassVar[Mapping[AquiferType, float]] = {}
    needs_pumped_well: ClassVar[bool] = False

    @abstractmethod
    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        """Drawdown per unit of a constant rate: a row for each well, a column for each time."""

    @abstractmethod
    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        """Starting values from the data. The fit tries the most promising."""

    def prior(self, problem: Problem) -> float | None:
        """None where `auto` should not try the method."""
        return self.aquifers.get(problem.site.aquifer.type)

    def regime(self, fit: Fit) -> tuple[str, float]:
        """The part of the response that fixes transmissivity, and when enough of it has shown."""
        values, site = fit.values, fit.problem.site
        nearest = min(radius(well) for well in fit.problem.wells)
        # Half a log cycle after u has reached 0.1, and after storage has passed.
        storage = 25 * (site.control.casing_radius or 0.0) ** 2
        return "radial flow", 3 * max(2.5 * nearest**2 * values["storativity"], storage) / values[
            "transmissivity"
        ]

    def well_loss(self, values: Values, rates: Array) -> Array | float:
        """Drawdown in the pumped well that follows the rate at once, and cannot be superposed."""
        return 0.0

    def limits(self, problem: Problem) -> Limits:
        # In the pumped well alone, storativity also stands for the skin and the true radius.
        return {"storativity": (1e-40, 1e4)} if problem.is_single_well else {}

    def unresolved(self, problem: Problem) -> set[str]:
        confounded = {"storativity", "specific_yield", "leakage_factor"}
        known = not problem.is_single_well or problem.setup.fit.fixed.keys() & {
            "skin",
            "storativity",
        }
        return set() if known else confounded


class SlugMethod(Method):
    kind = "slug"
    has_inertia: ClassVar[bool] = False
    # How far, as a share of the response's time, the method's own start may lie from the true one.
    start_slack: ClassVar[float] = 0.0

    def require(self, site: Site, wells: Sequence[Well]) -> None:
        self.radii(site)

    @abstractmethod
    def response(self, values: Values, site: Site, well: Well, times: Array) -> Array:
        """Displacement at positive times, as a fraction of the tested well's first."""

    @abstractmethod
    def starts(self, problem: SlugProblem) -> Iterable[Values]:
        """Starting values from the data. The fit tries the most promising."""


class SluggedWellMethod(SlugMethod):
    """A method that describes the slugged well and no other."""

    def prepare(self, problem: Problem) -> Problem:
        pairs = zip(problem.series, problem.wells, strict=True)
        return problem.with_series(one for one, well in pairs if well.control)

    def require(self, site: Site, wells: Sequence[Well]) -> None:
        super().require(site, wells)
        for well in wells:
            if not well.control:
                raise InputError(
                    f'the {self.name} method says nothing of observation well "{well.name}". '
                    "Leave that well out, or use another method."
                )


def radius(well: Well) -> float:
    """How far from the control well's axis a well's level is felt."""
    return (well.screen_radius or NOMINAL_RADIUS) if well.control else (well.distance or 0.0)

"""ASTM D5270: a confined aquifer with one straight boundary, by an image well.

s = Q/(4πT)·[W(u) ± W(uᵢ)]: plus for no flow, minus for constant head. Each well has its own
distance to the image, and where those circles meet is where the image stands.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from analysis.inference.least_squares import Fit
from analysis.inference.noise import PRIOR_SPREAD
from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import MIMICRY, Limits, PumpingMethod, Values, radius
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.results import Boundary, Check, Estimate, Line, Procedure
from analysis.results.words import duration, quantity
from analysis.site.geometry import BoundaryKind, Site, Well
from analysis.solutions import images
from analysis.solutions.line_sink import radii, reach, theis_drawdown, theis_guesses
from analysis.standards import d5270


def _names(wells: Sequence[Well]) -> list[str]:
    """The first observation well's image distance goes by the plain name."""
    first = next((well for well in wells if not well.control), wells[0] if wells else None)
    return ["image_distance" if well is first else f"image_distance:{well.name}" for well in wells]


def image_distances(values: Values, wells: Sequence[Well]) -> Array:
    if "image_distance" not in values and "boundary_distance" in values:
        image = (
            2 * values["boundary_distance"] * images.direction(values.get("boundary_bearing", 0))
        )
        return np.array([images.distances_to(image, well) for well in wells])
    return np.array([values[name] for name in _names(wells)])


class OneBoundary(PumpingMethod):
    standard = "ASTM D5270"
    assumes = (
        "The aquifer is confined and does not leak. Each boundary is straight, vertical and cuts "
        "the whole aquifer. The pumped well is fully screened, and stores no water."
    )
    aquifers: ClassVar = {"confined": -3.0, "leaky": -4.0, "unknown": -3.0}
    tries = 1
    side: ClassVar[BoundaryKind]

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity", *_names(wells))

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        real, image = theis_drawdown(
            values, np.array([radii(wells), image_distances(values, wells)]), grid.times
        )
        return np.asarray(real + images.SIGN[self.side] * image)

    def limits(self, problem: Problem) -> Limits:
        # No well is nearer to the image than to the pumped well, or it would be beyond the
        # boundary.
        nearest = zip(_names(problem.wells), radii(problem.wells), strict=True)
        farthest = 1e25 if problem.is_single_well else 1e7
        return super().limits(problem) | {name: (1.001 * r, farthest) for name, r in nearest}

    def unresolved(self, problem: Problem) -> set[str]:
        # The image's distance is measured in units that storativity sets.
        confounded = super().unresolved(problem)
        return confounded | {"image_distance"} if confounded else confounded

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        distances, names = radii(problem.wells), _names(problem.wells)
        for guess in theis_guesses(problem):
            farthest = max(reach(guess, float(problem.time.max())), 4 * distances.max())
            for image in np.geomspace(2 * distances.min(), farthest, 7):
                yield guess | dict(zip(names, np.hypot(image, distances).tolist(), strict=True))

    def basin(self, start: Values, problem: Problem) -> int:
        # A near boundary looks much like none, with half or double the transmissivity.
        return int(start["image_distance"] > 6 * radii(problem.wells).max())

    def derived(self, values: Values, site: Site, wells: Sequence[Well]) -> dict[str, float]:
        found = super().derived(values, site, wells)
        if images.dimensions(images.placed(wells)) == 2:
            line = _lines(values, wells)[0]
            found |= {"boundary_distance": line.distance, "boundary_bearing": line.bearing or 0.0}
        return found

    def _by_well(self, fit: Fit) -> dict[str, float]:
        wells = fit.problem.wells
        return {
            w.name: float(d) for w, d in zip(wells, image_distances(fit.values, wells), strict=True)
        }

    def _felt(self, values: Values, problem: Problem) -> float:
        """When uᵢ first falls to one."""
        return (
            float(image_distances(values, problem.wells).min()) ** 2
            * values["storativity"]
            / (4 * values["transmissivity"])
        )

    def plausibility(self, values: Values, problem: Problem) -> float:
        distances, image = radii(problem.wells), image_distances(values, problem.wells)
        felt = self._felt(values, problem)
        # A boundary that is felt from the first reading on merely mimics another transmissivity.
        if np.max(image / distances) < 2.5 or felt < 3 * problem.lag(problem.time).min():
            return MIMICRY
        if felt > problem.time.max():
            return 0.0
        # The image distances are fitted freely, but geometry lets them differ only by the wells'
        # own distances. That earns back what the extra parameters cost, or else tells against them.
        leeway = (distances[1:] + distances[0]) / image[0] / 1.5 + 0.05
        apart = np.log(image[1:] / image[0])
        return float(
            np.sum(np.log(PRIOR_SPREAD / leeway) - np.minimum((apart / leeway) ** 2 / 2, 5))
        )

    def checks(self, fit: Fit) -> Iterable[Check]:
        felt, elapsed = self._felt(fit.values, fit.problem), float(fit.problem.time.max())
        when = f"after {duration(felt)}" if felt < 100 * elapsed else "at no time in the record"
        yield Check("boundary-felt", felt <= elapsed, f"the boundary is felt {when}", curable=True)

    def procedures(self, fit: Fit) -> Iterable[Procedure]:
        distances = self._by_well(fit)
        yield d5270.type_curve(fit, distances)
        yield d5270.straight_line(fit, distances, images.SIGN[self.side])

    def boundary(self, fit: Fit, found: Mapping[str, Estimate]) -> Boundary | None:
        wells, units = fit.problem.wells, fit.problem.setup.units
        distances = self._by_well(fit)
        blank = Boundary(
            (self.side,), distances, "The data do not yet bound the boundary's distance."
        )
        own = {well.name: found[name] for well, name in zip(wells, _names(wells), strict=True)}
        resolved = [well for well in wells if own[well.name].status != "unresolved"]
        blank = replace(blank, unresolved=tuple(w.name for w in wells if w not in resolved))
        if not resolved:
            return blank

        def place(line: Line) -> str:
            return f"{quantity(line.distance, 'm', units, 2)} away at {line.bearing:.0f}°"

        spread = images.dimensions(images.placed(wells)) if len(resolved) == len(wells) else 0
        if spread == 2 and found["boundary_bearing"].status == "estimated":
            line = _lines(fit.values, wells)[0]
            return replace(
                blank, located=line, detail=f"The {self.side} boundary lies {place(line)}."
            )
        if spread == 1:
            one, other = _lines(fit.values, wells)
            detail = (
                f"The {self.side} boundary lies {place(one)} or {place(other)}. "
                "A well off the line of the others would tell which."
            )
            return replace(blank, candidates=(one, other), detail=detail)
        nearest = min(resolved, key=radius)
        image = distances[nearest.name]
        least, most = own[nearest.name].low or image, own[nearest.name].high or image
        span = (max(least - radius(nearest), 0.0) / 2, (most + radius(nearest)) / 2)
        detail = (
            f"The image well is on a circle of {quantity(image, 'm', units, 2)} about "
            f"{nearest.name}, so "
            f"the {self.side} boundary is {quantity(span[0], 'm', units, 2)} to "
            f"{quantity(span[1], 'm', units, 2)} away. Its bearing needs three well-spread wells "
            "with x and y."
        )
        return replace(blank, distance_range=span, detail=detail)


def _lines(values: Values, wells: Sequence[Well]) -> list[Line]:
    known = [well.position is not None for well in wells]
    return images.locate(images.placed(wells), image_distances(values, wells)[known])


class NoFlowBoundary(OneBoundary):
    name = "no-flow-boundary"
    title = "Theis with an image well: a no-flow boundary"
    feature = "a no-flow boundary"
    side = "no-flow"


class ConstantHeadBoundary(OneBoundary):
    name = "constant-head-boundary"
    title = "Theis with an image well: a constant-head boundary"
    feature = "a recharge boundary"
    side = "constant-head"

    def warnings(self, fit: Fit) -> Iterable[str]:
        if images.dimensions(images.placed(fit.problem.wells)) < 2:
            yield (
                "Leakage flattens the drawdown much as a constant-head boundary does, and these "
                "wells may not tell the two apart. Compare hantush-jacob."
            )

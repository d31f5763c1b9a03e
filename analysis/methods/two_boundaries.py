"""ASTM D5270: a confined aquifer with two straight boundaries, parallel or at a right angle.

`[aquifer] boundaries` gives their kinds; both are no-flow unless it says otherwise.
"""

import math
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import ClassVar

import numpy as np
from scipy.special import erfc, exp1

from analysis.inference.least_squares import Fit, fit_method
from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import Limits, PumpingMethod, Values
from analysis.methods.boundary import OneBoundary
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.results import Boundary, Estimate, Line
from analysis.results.words import quantity
from analysis.site.geometry import BoundaryKind, Site, Well
from analysis.solutions import images
from analysis.solutions.line_sink import radii, reach, theis_drawdown, theis_guesses

_DISTANCES = ("boundary_distance", "second_boundary_distance")
_REPEATS = 24  # of the strip's pattern of images on each side; the rest is summed in closed form


def _kinds(site: Site) -> tuple[BoundaryKind, BoundaryKind]:
    return site.aquifer.boundaries or ("no-flow", "no-flow")


def _signs(site: Site) -> list[float]:
    return [images.SIGN[kind] for kind in _kinds(site)]


def _oriented(wells: Sequence[Well]) -> bool:
    return images.dimensions(images.placed(wells)) == 2


class TwoBoundaries(PumpingMethod):
    standard, assumes = OneBoundary.standard, OneBoundary.assumes
    tries = 6
    turns: ClassVar[tuple[int, ...]] = (1,)  # the ways from the first boundary to the second

    def prior(self, problem: Problem) -> float | None:
        return -3.0 if problem.site.aquifer.boundaries else None

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        names = ("transmissivity", "storativity", "boundary_distance", "second_boundary_distance")
        return (*names, "boundary_bearing") if _oriented(wells) else names

    @abstractmethod
    def second_bearing(self, values: Values) -> float: ...

    @abstractmethod
    def image_drawdown(self, values: Values, site: Site, well: Well, times: Array) -> Array: ...

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        added = [
            self.image_drawdown(values, site, _seen(values, well), grid.times) for well in wells
        ]
        return theis_drawdown(values, radii(wells), grid.times) + np.array(added)

    def limits(self, problem: Problem) -> Limits:
        nearest = (float(radii(problem.wells).min()) / 4, 1e7)
        return super().limits(problem) | dict.fromkeys(_DISTANCES, nearest)

    def unresolved(self, problem: Problem) -> set[str]:
        confounded = super().unresolved(problem)
        return confounded | set(_DISTANCES) if confounded else confounded

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        if _oriented(problem.wells):
            # The distances hardly depend on the bearing, so they are found first, without it.
            wells = tuple(replace(well, position=None) for well in problem.site.wells)
            setup = replace(problem.setup, site=replace(problem.site, wells=wells))
            rough = fit_method(self, PumpingProblem(setup, problem.series, problem.schedule)).values
            for bearing, turn in product(range(15, 360, 60), self.turns):
                yield rough | {"boundary_bearing": bearing, "turn": turn}
            return
        mixed = len(set(_kinds(problem.site))) == 2
        for guess in theis_guesses(problem)[-2:]:
            farthest = max(reach(guess, float(problem.time.max())), 8 * radii(problem.wells).max())
            distances = np.geomspace(farthest / 200, farthest / 2, 10).tolist()
            for first, second in product(distances, distances):
                # From too far off, a boundary has no effect by which the descent could fetch it.
                if 1 < second / first < 6 or (mixed and 1 < first / second < 6):
                    yield guess | dict(zip(_DISTANCES, (first, second), strict=True))

    def derived(self, values: Values, site: Site, wells: Sequence[Well]) -> dict[str, float]:
        found = super().derived(values, site, wells)
        first = next((well for well in wells if not well.control), wells[0])
        found["image_distance"] = _to_first_image(values, first)
        if "boundary_bearing" in values:
            found["boundary_bearing"] = values["boundary_bearing"] % 360
        return found

    def boundary(self, fit: Fit, found: Mapping[str, Estimate]) -> Boundary | None:
        values, kinds = fit.reported, _kinds(fit.problem.site)
        known = "boundary_bearing" in found and found["boundary_bearing"].status != "unresolved"
        bearings = (
            (values["boundary_bearing"], self.second_bearing(values) % 360)
            if known
            else (None, None)
        )
        lines = [
            Line(values[name], bearing) if found[name].status != "unresolved" else None
            for name, bearing in zip(_DISTANCES, bearings, strict=True)
        ]
        places = [
            f"a {kind} boundary "
            + (
                f"{quantity(line.distance, 'm', fit.problem.setup.units, 2)} away"
                if line
                else "at a distance not yet bounded"
            )
            + (f" at {line.bearing:.0f}°" if line and line.bearing is not None else "")
            for kind, line in zip(kinds, lines, strict=True)
        ]
        distances = {well.name: _to_first_image(values, well) for well in fit.problem.wells}
        detail = f"There is {places[0]}, and {places[1]}."
        return Boundary(kinds, distances, detail, located=lines[0], second=lines[1])


def _seen(values: Values, well: Well) -> Well:
    """Without a bearing for the boundaries, a well's coordinates say no more than its distance."""
    return well if "boundary_bearing" in values else replace(well, position=None)


def _first_image(values: Values) -> Array:
    return 2 * values["boundary_distance"] * images.direction(values.get("boundary_bearing", 0))


def _to_first_image(values: Values, well: Well) -> float:
    return float(images.distances_to(_first_image(values), _seen(values, well)))


class RightAngleBoundaries(TwoBoundaries):
    name = "right-angle-boundaries"
    title = "Theis with three image wells: two boundaries at a right angle"
    feature = "two boundaries at a right angle"
    turns = (1, -1)

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        # Only the sign of `turn` counts, so the starts choose it and the descent leaves it alone.
        return (*super().parameters(site, wells), *(["turn"] if _oriented(wells) else []))

    def second_bearing(self, values: Values) -> float:
        return values.get("boundary_bearing", 0) + math.copysign(90, values.get("turn", 1))

    def image_drawdown(self, values: Values, site: Site, well: Well, times: Array) -> Array:
        one = _first_image(values)
        other = (
            2 * values["second_boundary_distance"] * images.direction(self.second_bearing(values))
        )
        first, second = _signs(site)
        distances = images.distances_to(np.array([one, other, one + other]), well)
        signs = np.array([first, second, first * second])
        return np.asarray(signs @ theis_drawdown(values, distances, times))


class ParallelBoundaries(TwoBoundaries):
    name = "parallel-boundaries"
    title = "Theis with a row of image wells: two parallel boundaries"
    feature = "two parallel boundaries"

    def second_bearing(self, values: Values) -> float:
        return values.get("boundary_bearing", 0) + 180

    def image_drawdown(self, values: Values, site: Site, well: Well, times: Array) -> Array:
        near, far = (values[name] for name in _DISTANCES)
        first, second = _signs(site)
        period, flip = 2 * (near + far), first * second
        # Four rows of images run outwards, each with one image to every period.
        nearest = np.array([2 * near, -2 * far, period, -period])[:, None]
        signs = np.array([first, second, flip, flip])[:, None]
        steps = np.arange(_REPEATS + 1.0)
        steps[-1] -= 0.5  # where the rest of the row is taken to begin
        offsets = nearest + np.sign(nearest) * period * steps
        axis = images.direction(values.get("boundary_bearing", 0))
        distances = images.distances_to(offsets[..., None] * axis, well)
        spread = values["storativity"] / (4 * values["transmissivity"] * times)
        u = distances[..., None] ** 2 * spread
        terms = exp1(u)
        total = np.einsum("rn,rnt->t", signs * flip ** steps[:-1], terms[:, :-1])
        if flip > 0:  # ∫W dx from there on, over the spacing
            rest = (
                np.sqrt(np.pi / spread) * erfc(np.sqrt(u[:, -1])) - distances[:, -1:] * terms[:, -1]
            )
            rest /= period
        else:  # an alternating series ends on half its next term
            rest = flip**_REPEATS * terms[:, -1] / 2
        return np.asarray(
            (total + np.sum(signs * rest, axis=0)) / (4 * np.pi * values["transmissivity"])
        )

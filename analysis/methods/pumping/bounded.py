"""ASTM D5270: a confined aquifer with one straight boundary, or with two."""

from collections.abc import Iterable
from typing import ClassVar

from analysis.hydraulics import images
from analysis.hydraulics.boundaries import (
    BEARING,
    SIGN,
    Corner,
    OneBoundary,
    Strip,
    TwoBoundaries,
    arrangements,
)
from analysis.hydraulics.model import Model
from analysis.hydraulics.solution import Setting, Values
from analysis.inference.pumping_problem import PumpingFit
from analysis.methods.pumping.preset import Preset
from analysis.results import Procedure
from analysis.standards import d5270


class Bounded(Preset):
    standard = "ASTM D5270"
    precedence = 5


class OneImage(Bounded):
    parts: ClassVar[tuple[OneBoundary]]

    def procedures(self, fit: PumpingFit) -> Iterable[Procedure]:
        (boundary,) = self.parts
        distances = boundary.by_well(fit.values, fit.problem.wells)
        yield d5270.type_curve(fit, distances)
        yield d5270.straight_line(fit, distances, SIGN[boundary.kinds[0]])


class NoFlowBoundary(OneImage):
    name = "no-flow-boundary"
    title = "Theis with an image well: a no-flow boundary"
    parts = (OneBoundary(("no-flow",)),)


class ConstantHeadBoundary(OneImage):
    name = "constant-head-boundary"
    title = "Theis with an image well: a constant-head boundary"
    parts = (OneBoundary(("constant-head",)),)

    def warnings(self, fit: PumpingFit) -> Iterable[str]:
        if images.dimensions(images.placed(fit.problem.wells)) < 2:
            yield (
                "Leakage flattens the drawdown much as a constant-head boundary does, and these "
                "wells may not tell the two apart. Compare hantush-jacob."
            )


class ManyImages(Bounded):
    """`[aquifer] boundaries` gives their kinds; both are no-flow unless it says otherwise."""

    shape: ClassVar[type[TwoBoundaries]]

    def models(self, setting: Setting) -> list[Model]:
        kinds = setting.site.aquifer.boundaries or ("no-flow", "no-flow")
        found = [Model.of(one) for one in arrangements(kinds) if isinstance(one, self.shape)]
        return [model.adding(BEARING) for model in found] if BEARING.shows(setting) else found[:1]

    def resembles(self, model: Model, values: Values, setting: Setting) -> bool:
        return isinstance(model.boundaries, self.shape)


class RightAngleBoundaries(ManyImages):
    name = "right-angle-boundaries"
    title = "Theis with three image wells: two boundaries at a right angle"
    shape = Corner


class ParallelBoundaries(ManyImages):
    name = "parallel-boundaries"
    title = "Theis with a row of image wells: two parallel boundaries"
    shape = Strip

"""Papadopulos and Cooper's solution, with the radius of the stored water fitted as well.

A riser pipe, a filter pack or a washed-out hole makes that radius differ from the casing's, and in
the pumped well a tenth off is enough to mislead every other method.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import NOMINAL_RADIUS, Values
from analysis.methods.papadopulos_cooper import PapadopulosCooper
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.site.geometry import Site, Well


class FittedStorage(PapadopulosCooper):
    name = "fitted-storage"
    title = "Papadopulos and Cooper, with the storage radius fitted"
    feature = "well-bore storage unlike the casing's"
    aquifers: ClassVar = {"confined": -5.0, "leaky": -6.0, "unknown": -5.0}

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return (*super().parameters(site, wells), "storage_radius")

    def require(self, site: Site, wells: Sequence[Well]) -> None:
        """The radii only guide the start."""

    def prior(self, problem: Problem) -> float | None:
        shows = problem.site.control.casing_radius or any(well.control for well in problem.wells)
        return super().prior(problem) if shows else None

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        control = replace(
            site.control,
            casing_radius=values["storage_radius"],
            screen_radius=site.control.screen_radius or NOMINAL_RADIUS,
        )
        return super().response(values, replace(site, wells=(control,)), wells, grid)

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        radius = problem.site.control.casing_radius or NOMINAL_RADIUS
        for series, well in zip(problem.series, problem.wells, strict=True):
            if well.control and series.value[0]:  # at first, all the water comes from the casing
                volume = problem.schedule.rates[0] * series.time[0]
                radius = float(np.sqrt(abs(volume / series.value[0]) / np.pi))
        for start in super().starts(problem):
            for share in (0.9, 0.4):
                yield {**start, "storage_radius": share * radius}

"""The readings that a method is asked to explain, and how its response maps onto them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from analysis.method import Limits, Method, PumpingMethod, SlugMethod, Values
from analysis.numerics.arrays import Array, Mask
from analysis.numerics.grid import LogGrid
from analysis.preparation.record import Schedule, Series, Slug
from analysis.site.setup import Setup

if TYPE_CHECKING:
    from analysis.inference.least_squares import Fit

_SHORTEST_LAG = 1e-3


class Problem(ABC):
    """Several wells' series, end to end."""

    def __init__(self, setup: Setup, series: Iterable[Series]) -> None:
        self.setup, self.site = setup, setup.site
        self._hold(series)

    def _hold(self, series: Iterable[Series]) -> None:
        self.guesses: list[dict[str, float]] = []  # rough fits that several methods start from
        self.fits: dict[str, Fit] = {}  # by method, since one method may start from another
        self.series = tuple(one for one in series if len(one))
        self.wells = tuple(self.site.well(one.well) for one in self.series)
        self.time: Array = np.concatenate([[], *(one.time for one in self.series)])
        self.observed: Array = np.concatenate([[], *(one.value for one in self.series)])
        ends = np.cumsum([len(one) for one in self.series], dtype=int)
        self.parts = [
            slice(end - len(one), end) for one, end in zip(self.series, ends, strict=True)
        ]

    def with_series(self, series: Iterable[Series]) -> Self:
        """The same test, seen through other readings."""
        other = copy(self)
        other._hold(series)
        return other

    def keeping(self, kept: Mask) -> Self:
        return self.with_series(
            one[kept[part]] for one, part in zip(self.series, self.parts, strict=True)
        )

    @property
    def is_single_well(self) -> bool:
        return all(well.control for well in self.wells)

    @abstractmethod
    def predict(self, method: Method, values: Values) -> Array:
        """What the method expects at each reading."""

    @abstractmethod
    def starts(self, method: Method) -> list[Values]: ...

    def nuisances(self, method: Method) -> Limits:
        """Unknowns of the test itself that must be fitted too, with their ranges."""
        return {}

    def lag(self, times: Array) -> Array:
        """Time since the response in progress began."""
        return times

    def timing_errors(self, predicted: Array) -> list[Array]:
        """What one standard error in the time of each start or stop would do to the prediction."""
        return []


class PumpingProblem(Problem):
    def __init__(self, setup: Setup, series: Iterable[Series], schedule: Schedule) -> None:
        self.schedule = schedule
        super().__init__(setup, series)

    def _hold(self, series: Iterable[Series]) -> None:
        super()._hold(series)
        for stale in ("grid", "_operators"):
            self.__dict__.pop(stale, None)

    def _lags(self, times: Array) -> Array:
        return times[:, None] - self.schedule.times

    @cached_property
    def grid(self) -> LogGrid:
        references = [one.relative_to for one in self.series if one.relative_to]
        lags = self._lags(np.concatenate([self.time, references]))
        return LogGrid.spanning(np.maximum(lags[lags > 0], _SHORTEST_LAG))

    def _operator(self, times: Array) -> Array:
        """The matrix that interpolates a response on the grid and sums it over the rate changes."""
        lags = self._lags(times)
        row, step = np.nonzero(lags > 0)
        nodes, weights = self.grid.stencil(np.maximum(lags[row, step], _SHORTEST_LAG))
        width = len(self.grid.times)
        cells = (row[:, None] * width + nodes).ravel()
        terms = (weights * self.schedule.changes[step, None]).ravel()
        return np.bincount(cells, terms, len(times) * width).reshape(-1, width).astype(float)

    @cached_property
    def _operators(self) -> list[Array]:
        return [
            self._operator(one.time)
            - (self._operator(np.array([one.relative_to])) if one.relative_to else 0.0)
            for one in self.series
        ]

    def superpose(self, responses: Array) -> Array:
        """Drawdown at each reading, from each well's response on the grid to a unit rate."""
        pairs = zip(responses, self._operators, strict=True)
        return np.concatenate([response @ operator.T for response, operator in pairs], axis=-1)

    def predict(self, method: Method, values: Values) -> Array:
        assert isinstance(method, PumpingMethod)
        drawdown = self.superpose(method.response(values, self.site, self.wells, self.grid))
        for well, one, part in zip(self.wells, self.series, self.parts, strict=True):
            if well.control:
                drawdown[part] += method.well_loss(values, self.schedule.rate_at(one.time))
                if one.relative_to:
                    drawdown[part] -= method.well_loss(values, self.schedule.rates[-2])
        return drawdown

    def starts(self, method: Method) -> list[Values]:
        assert isinstance(method, PumpingMethod)
        return list(method.starts(self))

    def lag(self, times: Array) -> Array:
        return times - self.schedule.period_of(times)

    def timing_errors(self, predicted: Array) -> list[Array]:
        if not self.schedule.blur:
            return []
        starts, speed = self.schedule.period_of(self.time), np.zeros(len(self.time))
        for part in self.parts:
            for start in np.unique(starts[part]):
                rows = part.start + np.flatnonzero(starts[part] == start)
                if len(rows) > 1 and np.diff(self.time[rows]).all():
                    speed[rows] = np.gradient(predicted[rows], self.time[rows])
        error = speed * self.schedule.blur / np.sqrt(3)  # anywhere within the blur
        return [error * (starts == start) for start in np.unique(starts)]


class SlugProblem(Problem):
    def __init__(self, setup: Setup, series: Iterable[Series], slug: Slug) -> None:
        self.slug = slug
        super().__init__(setup, series)

    @property
    def time_lag(self) -> float:
        """Roughly when the tested well had recovered to 1/e."""
        tested = self.slug.series[0]
        remaining = tested.value / self.slug.displacement
        passed = np.nonzero((remaining < np.exp(-1)) & (tested.time > 0))[0]
        if len(passed):
            return float(tested.time[passed[0]])
        return float(tested.time[-1] / -np.log(min(remaining[-1], 0.999)))

    def predict(self, method: Method, values: Values) -> Array:
        assert isinstance(method, SlugMethod)
        times = np.maximum(self.time - values.get("start_time", 0.0), _SHORTEST_LAG / 10)
        values = {"displacement": self.slug.displacement, **values}
        responses = [
            method.response(values, self.site, well, times[part])
            for well, part in zip(self.wells, self.parts, strict=True)
        ]
        return values["displacement"] * np.concatenate(responses)

    def nuisances(self, method: Method) -> Limits:
        if method.logarithmic:  # a straight line has its own intercept
            return {}
        slug, unknown = self.slug, {}
        if not slug.displacement_known:
            low, high = sorted([0.2 * slug.displacement, 5 * slug.displacement])
            unknown["displacement"] = (low, high)
        # In a plain decay, a free displacement already makes up for a misplaced start.
        assert isinstance(method, SlugMethod)
        blur = max(slug.start_blur, method.start_slack * self.time_lag)
        if blur and (slug.displacement_known or method.has_inertia):
            unknown["start_time"] = (-4 * blur, 4 * blur)
        return unknown

    def starts(self, method: Method) -> list[Values]:
        assert isinstance(method, SlugMethod)
        test = {"displacement": self.slug.displacement, "start_time": 0.0}
        return [{**test, **start} for start in method.starts(self)]

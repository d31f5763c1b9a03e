"""Ordinary least squares from the method's own starting values."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.errors import InputError
from analysis.inference.descent import descend, sparse_slopes
from analysis.inference.problem import Problem
from analysis.inference.space import Space
from analysis.method import MIMICRY, Method, Values
from analysis.numerics.arrays import Array
from analysis.numerics.scatter import scatter
from analysis.site.geometry import Site
from analysis.site.parameters import describe


class FitError(Exception):
    """The readings do not support a fit. The message says why."""


@dataclass(frozen=True)
class Fit:
    method: Method
    problem: Problem
    space: Space
    point: Array
    fixed: Values
    predicted: Array
    jacobian: Array  # of the prediction, in the space's coordinates

    @property
    def values(self) -> dict[str, float]:
        return self.values_at(self.point)

    def values_at(self, point: Array) -> dict[str, float]:
        return {**self.space.decode(point), **self.fixed}

    @cached_property
    def reported(self) -> dict[str, float]:
        return self.reported_at(self.point)

    def reported_at(self, point: Array) -> dict[str, float]:
        """The fitted, fixed and derived quantities."""
        values = self.values_at(point)
        derived = self.method.derived(values, self.problem.site, self.problem.wells)
        held = self.method.defaults(self.problem).keys() - self.problem.setup.fit.fixed.keys()
        return {name: value for name, value in values.items() if name not in held} | derived

    @property
    def residuals(self) -> Array:
        return self.problem.observed - self.predicted

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))


def fit_method(method: Method, problem: Problem) -> Fit:
    """The best fit, or FitError. Starting values are never passed off as a result."""
    if method.name not in problem.fits:
        problem.fits[method.name] = _fit(method, problem)
    return problem.fits[method.name]


def _fit(method: Method, problem: Problem) -> Fit:
    method.require(problem.site, [])
    problem = method.prepare(problem) if problem.series else problem
    method.require(problem.site, problem.wells)
    names = method.parameters(problem.site, problem.wells)
    fixed = {
        **method.defaults(problem),
        **in_own_terms(problem.setup.fit.fixed, names, problem.site),
    }
    nuisances = problem.nuisances(method)
    free = [name for name in (*names, *nuisances) if name not in fixed]
    count = len(problem.observed)
    if count <= len(free):
        raise FitError(
            f"Too few readings: {method.name} needs at least {len(free) + 1}, "
            f"and has {count} to work with."
        )
    if not problem.observed.any():
        raise FitError("The level has not moved yet.")
    space = Space(free, nuisances | method.limits(problem))

    def predict(point: Array) -> Array:
        return problem.predict(method, {**space.decode(point), **fixed})

    # The optimiser may probe values at which a solution overflows; it backs away from them.
    with np.errstate(all="ignore"):
        ranked = sorted(
            (
                (
                    *_scaled(predict, space, space.encode(start), problem),
                    method.basin(start, problem),
                )
                for start in problem.starts(method)
            ),
            key=lambda ranking: ranking[0],
        )
        basins = [basin for *_, basin in ranked]
        starts = [
            point
            for k, (_, point, basin) in enumerate(ranked)
            if k < method.tries or basin not in basins[:k]
        ]
        misfit = _misfit(predict, method, space, problem)
        minima = descend(misfit, space, starts, problem) if free else [(0.0, starts[0])]
        if not minima:
            raise FitError(f"The {method.name} fit did not converge.")

        def handicapped(minimum: tuple[float, Array]) -> float:
            """A fit that only imitates another must be far better to be preferred."""
            values = {**space.decode(minimum[1]), **fixed}
            return minimum[0] * (3 if method.plausibility(values, problem) == MIMICRY else 1)

        _, point = min(minima, key=handicapped)
        predicted = predict(point)
        jacobian = sparse_slopes(predict, point, predicted, space, problem)
    if not np.isfinite(jacobian).all():
        raise FitError(f"The {method.name} fit did not converge.")
    if free and np.sum((problem.observed - predicted) ** 2) > 0.6 * np.sum(problem.observed**2):
        raise FitError(
            f"The readings show no response that {method.name} explains. If the level has moved, "
            "check the static level and which way the readings count, and exclude any mistyped one."
        )
    return Fit(method, problem, space, point, fixed, predicted, jacobian)


def in_own_terms(values: Values, names: tuple[str, ...], site: Site) -> dict[str, float]:
    """Those of a user's values that a method with these parameters can use."""
    given = dict(values)
    for name, other, power in (
        ("conductivity", "transmissivity", 1),
        ("transmissivity", "conductivity", -1),
    ):
        if name in given and other in names and other not in given:
            thickness = site.aquifer.thickness
            if thickness is None:
                raise InputError(f"a given {name} needs the thickness. Add it to [aquifer].")
            given[other] = given[name] * thickness**power
    return {name: value for name, value in given.items() if name in names}


def _scaled(
    predict: Callable[[Array], Array], space: Space, point: Array, problem: Problem
) -> tuple[float, Array]:
    """A start and its cost, with its drawdowns first brought to the size of the readings."""
    predicted = predict(point)
    size = predicted @ problem.observed / (predicted @ predicted)
    if problem.setup.kind == "pumping" and not problem.setup.fit.fixed and 0 < size < np.inf:
        powers = np.sign([describe(name).rate_power for name in space.names])
        point = np.clip(point - np.log(size) * powers, space.lower + 1e-6, space.upper - 1e-6)
        predicted = predicted * size
    cost = float(np.sum((predicted - problem.observed) ** 2))
    return (cost if np.isfinite(cost) else np.inf), point


def _misfit(
    predict: Callable[[Array], Array], method: Method, space: Space, problem: Problem
) -> Callable[[Array], Array]:
    """The residuals, and after them a light pull towards each of the method's assumptions."""
    observed = problem.observed
    size = float(np.sqrt(np.mean(observed**2)))
    assumed = {k: v for k, v in method.assumptions(problem).items() if k in space.names}
    held = [space.names.index(name) for name in assumed]
    typical = np.log(list(assumed.values()))
    pull = max(scatter(observed), 0.005 * size) if assumed else 0.0

    def misfit(point: Array) -> Array:
        if method.logarithmic:
            return np.log(np.maximum(predict(point) / observed, 1e-300))
        return np.concatenate([predict(point) - observed, pull * (point[held] - typical)]) / size

    return misfit

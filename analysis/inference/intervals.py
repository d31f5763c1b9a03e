"""Intervals around the least-squares estimate, from a sandwich covariance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtr

from analysis.inference.descent import slopes
from analysis.inference.least_squares import Fit
from analysis.inference.noise import PRIOR_SPREAD, Noise
from analysis.inference.problem import Problem
from analysis.numerics.arrays import Array
from analysis.results import Estimate
from analysis.site.parameters import describe

# An interval wider than a factor of ten bounds nothing that a user could act on.
_WIDEST = math.log(10)
_SEEN = 2.5  # standard errors by which a parameter's whole effect must stand out


@dataclass(frozen=True)
class Result:
    """A fit together with what is known of its errors."""

    fit: Fit
    noise: Noise

    @property
    def reported(self) -> dict[str, float]:
        return self.fit.reported

    def coordinate(self, name: str, value: float) -> float:
        """The scale on which a quantity's error is symmetric."""
        parameter = describe(name)
        if parameter.unit == "deg":  # the same direction, by the short way round from ours
            return value - 360 * round((value - self.reported[name]) / 360)
        return math.log(max(value, 1e-300)) if parameter.logarithmic else value

    @cached_property
    def gradient(self) -> Array:
        """How each reported quantity's coordinate moves with the fit's."""

        def coordinates(point: Array) -> Array:
            values = self.fit.reported_at(point)
            return np.array([self.coordinate(name, values[name]) for name in self.reported])

        return slopes(coordinates, self.fit.point, coordinates(self.fit.point))

    def influence(self, predicted: Array, jacobian: Array) -> tuple[Array, Array]:
        """How errors in the readings, and ignorance beforehand, reach the reported quantities.

        A slight ridge keeps a parameter that the data cannot see from spoiling the others.
        """
        weights = np.ones(len(predicted))
        if self.fit.method.logarithmic:
            weights = np.median(np.abs(predicted)) / np.maximum(np.abs(predicted), 1e-9)
        ridge = max(self.fit.rmse**2, self.noise.expected[0] / 30) / PRIOR_SPREAD**2
        left, sizes, right = np.linalg.svd(jacobian * weights[:, None], full_matrices=False)
        turned = self.gradient @ right.T / (sizes**2 + ridge)
        return (turned * sizes) @ left.T * weights, turned * ridge

    def variances_for(self, problem: Problem, predicted: Array, jacobian: Array) -> Array:
        """Each reported quantity's variance (columns) under each noise hypothesis (rows)."""
        influence, ignorance = self.influence(predicted, jacobian)
        by_kernel: Array = np.zeros(())
        for series, part in zip(problem.series, problem.parts, strict=True):
            kernels = self.noise.kernels(problem, series, predicted[part])
            by_kernel = by_kernel + np.sum(
                (influence[:, part] @ kernels) * influence[:, part], axis=2
            )
        unseen = PRIOR_SPREAD**2 * np.sum(ignorance**2, axis=1)
        timing = sum((influence @ error) ** 2 for error in problem.timing_errors(predicted))
        variances: Array = self.noise.variances @ by_kernel + unseen + timing
        return np.maximum(variances, 1e-12)

    @cached_property
    def variances(self) -> dict[str, Array]:
        table = self.variances_for(self.fit.problem, self.fit.predicted, self.fit.jacobian)
        return dict(zip(self.reported, table.T, strict=True))

    def is_fixed(self, name: str) -> bool:
        return not np.abs(self.gradient[list(self.reported).index(name)]).sum() > 1e-7

    @cached_property
    def headroom(self) -> dict[str, float]:
        """For a parameter whose effect fades, the rise in its logarithm that would, on a straight
        line, take that effect away. A linear error bar knows nothing of this limit."""
        fit, found = self.fit, {}
        for name, slope in zip(fit.space.names, fit.jacobian.T, strict=True):
            if describe(name).fades:
                with np.errstate(all="ignore"):
                    without = fit.problem.predict(
                        fit.method, fit.values | {name: 100 * fit.values[name]}
                    )
                found[name] = float(
                    np.linalg.norm(without - fit.predicted) / (np.linalg.norm(slope) + 1e-300)
                )
        return found

    @cached_property
    def unseen(self) -> set[str]:
        """Parameters that might as well be infinite."""
        return {
            name
            for name, room in self.headroom.items()
            if room <= _SEEN * math.sqrt(self.noise.probability @ self.variances[name])
        }

    @property
    def shows_nothing_more(self) -> bool:
        """Whether what sets the method apart, such as a boundary, is absent from the readings."""
        return self.headroom.keys() <= self.unseen

    def rate_variance(self, name: str) -> float:
        """What the flowmeter's stated accuracy adds, taken as a 95 % bound."""
        return (describe(name).rate_power * self.fit.problem.setup.fit.rate_accuracy / 1.96) ** 2

    def shift_until(self, time: float) -> dict[str, float]:
        """How far each quantity's coordinate lay from its present value at an earlier time."""
        earlier = self.fit.problem.time <= time
        if earlier.sum() <= len(self.fit.point):
            return dict.fromkeys(self.reported, math.inf)
        influence, _ = self.influence(self.fit.predicted[earlier], self.fit.jacobian[earlier])
        return dict(zip(self.reported, influence @ self.fit.residuals[earlier], strict=True))


def estimates(leader: Result, rivals: Sequence[tuple[Result, float]] = ()) -> dict[str, Estimate]:
    """The leader's values. Their intervals also take in the rivals, by weight."""
    fit = leader.fit
    confounded = fit.method.unresolved(fit.problem) | fit.space.at_limit(fit.point)
    doubtful = confounded | leader.unseen
    for row, name in zip(np.abs(leader.gradient), leader.reported, strict=True):
        # What rests on a doubtful parameter is doubtful too.
        if name not in fit.space.names and any(
            share > 0.3 and source in doubtful
            for share, source in zip(row, fit.space.names, strict=True)
        ):
            doubtful.add(name)
    found = {}
    for name, value in leader.reported.items():
        parameter = describe(name)
        if leader.is_fixed(name):
            found[name] = Estimate(value, None, None, parameter.unit, "fixed")
            continue
        low, high = _interval(name, leader, rivals)
        if room := leader.headroom.get(name):
            centre = math.log(value)
            high = centre - room * math.log(max(1 - (high - centre) / room, 1e-300))
        unbounded = high - low > (_WIDEST if parameter.logarithmic else parameter.widest)
        if unbounded or name in doubtful:
            # What has not shown yet can still be known to be large.
            floored = name in leader.unseen - confounded and math.log(value) - low < _WIDEST / 2
            least = math.exp(low) if floored else None
            found[name] = Estimate(value, least, None, parameter.unit, "unresolved")
        elif parameter.logarithmic:
            found[name] = Estimate(
                value, math.exp(low), math.exp(high), parameter.unit, "estimated"
            )
        else:
            found[name] = Estimate(value, low, high, parameter.unit, "estimated")
    return found


def _interval(
    name: str, leader: Result, rivals: Sequence[tuple[Result, float]]
) -> tuple[float, float]:
    members = [(r, w) for r, w in rivals if r is not leader and name in r.reported and w > 1e-3]
    if name not in ("transmissivity", "conductivity"):
        # A rival that cannot bound a lesser parameter has nothing to say against the leader's.
        members = [(r, w) for r, w in members if r.noise.probability @ r.variances[name] < 1]
    members.append((leader, max(1 - sum(w for r, w in rivals if r is not leader), 0.05)))
    centres, spreads, weights = [], [], []
    for result, weight in members:
        likely = result.noise.probability > 1e-4
        spreads.append(np.sqrt(result.variances[name][likely] + result.rate_variance(name)))
        weights.append(weight * result.noise.probability[likely])
        centres.append(np.full(likely.sum(), leader.coordinate(name, result.reported[name])))
    low, high = mixture_interval(
        np.concatenate(centres),
        np.concatenate(spreads),
        np.concatenate(weights),
        leader.noise.freedom,
    )
    centre = leader.coordinate(name, leader.reported[name])
    return min(low, centre), max(high, centre)


def mixture_interval(
    centres: Array, spreads: Array, weights: Array, freedom: float
) -> tuple[float, float]:
    """The central 95 % of a weighted mixture of Student's distributions."""
    weights = weights / weights.sum()
    middle = weights @ centres
    reach = np.geomspace(spreads.min() / 2, 15 * spreads.max() + np.ptp(centres), 24)
    points = middle + np.concatenate([-reach[::-1], reach])
    below = stdtr(freedom, (points[:, None] - centres) / spreads) @ weights
    # Interpolating in log odds is nearly exact, as the tails are nearly straight in it.
    odds = np.log(np.maximum(below, 1e-15) / np.maximum(1 - below, 1e-15))
    low, high = np.interp(np.log([0.025 / 0.975, 0.975 / 0.025]), odds, points)
    return float(low), float(high)

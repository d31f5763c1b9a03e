"""The errors in a well's readings, and how well each fit accounts for the data given them.

Each well's error is the sum of three independent parts:

- white noise, which averaging reduces, and which also blurs the static level;
- drift, a process with a correlation time of hours, counted from when the static level was read;
- misfit, a smooth relative error, because no aquifer is as uniform as a method supposes.

Their sizes are unknown. A grid of hypotheses about them is weighed by the restricted likelihood of
the residuals. Every method meets the same grid, so none gains by passing drift off as hydraulics.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtrs
from scipy.special import logsumexp

from analysis.inference.least_squares import Fit
from analysis.inference.problem import Problem
from analysis.numerics.arrays import Array
from analysis.numerics.scatter import scatter
from analysis.preparation.record import Series

# How far a parameter might lie from its estimate, in the fit's coordinates, before any data.
PRIOR_SPREAD = 2.5

_DRIFT_TIMES = 3600 * np.array([1.0, 4.0, 24.0])
_DRIFT_SIZES = np.geomspace(0.25, 60, 10)  # over the test's length, in units of the white noise
_MISFITS = {0.0: 0.5, 0.003: 0.15, 0.01: 0.15, 0.03: 0.1, 0.1: 0.07, 0.3: 0.03}  # size: prior
_MISFIT_SPAN = np.log(10) / 2  # misfit changes over about half a log cycle
_MOST_AVERAGED = 30  # beyond this many readings, a sensor's steps outweigh its white noise
_MOST_POINTS, _MOST_IN_ALL, _FEWEST_POINTS = 56, 480, 16  # in a well, for weighing


def kernels(problem: Problem, series: Series, time: Array, signal: Array, count: Array) -> Array:
    """One well's covariance under each part of the noise: white, three drifts, misfit."""
    anchor = series.relative_to or 0.0
    white = np.diag(1 / np.minimum(count, _MOST_AVERAGED))
    white += 1 / min(series.static_count, _MOST_AVERAGED)

    def decayed(spans: Array) -> Array:
        return np.asarray(-np.expm1(-np.abs(spans) / _DRIFT_TIMES[:, None, None]))

    from_static = decayed((time - anchor)[:, None])
    drifts = from_static + from_static.transpose(0, 2, 1) - decayed(time[:, None] - time)

    begun = np.maximum(time, 1e-3)
    logs = np.log([begun, np.maximum(problem.lag(begun), 1e-3)])
    apart = np.sqrt(1.5 * np.sum((logs[:, :, None] - logs[:, None]) ** 2, axis=0)) / _MISFIT_SPAN
    # Misfit grows more slowly than the signal: a curve errs most, relatively, where it starts.
    size = np.sqrt(np.abs(signal) * np.abs(signal).max())
    misfit = np.outer(size, size) * (1 + apart) * np.exp(-apart)  # Matérn 3/2
    return np.concatenate([white[None], drifts, misfit[None]])


@dataclass(frozen=True)
class Noise:
    """What one fit's residuals say of the errors. Each row is a hypothesis."""

    variances: Array  # the factor on each of the kernels
    probability: Array
    freedom: float
    loudness: dict[str, float]  # by well: the white variance, relative to the others
    evidence: Array  # log likelihood of the fit, on the readings up to each horizon

    @property
    def expected(self) -> Array:
        """The factor on each kernel, averaged over the hypotheses."""
        return self.probability @ self.variances

    @property
    def white(self) -> float:
        """The standard deviation of one reading."""
        return float(np.sqrt(self.expected[0]))

    @property
    def misfit(self) -> float:
        """The relative error that noise and drift do not explain."""
        return float(self.probability @ np.sqrt(self.variances[:, -1]))

    def wander(self, time: float) -> float:
        """The standard deviation of the drift, this long after the static level was read."""
        return float(np.sqrt(self.expected[1:-1] @ (-2 * np.expm1(-time / _DRIFT_TIMES))))

    def kernels(self, problem: Problem, series: Series, signal: Array) -> Array:
        stack = kernels(problem, series, series.time, signal, series.count)
        stack[0] *= self.loudness.get(series.well, 1.0)
        return stack


def weigh(fits: Sequence[Fit], horizons: Sequence[float] = (np.inf,)) -> list[Noise]:
    """The noise behind each of several fits to one problem. The last horizon takes in all data."""
    problem = fits[0].problem
    closest = min(fits, key=lambda fit: fit.rmse)
    white, loudness = _white_noise(closest)
    hypotheses, prior = _hypotheses(white, float(problem.time.max()))
    columns = np.hstack([np.column_stack([fit.jacobian, fit.residuals]) for fit in fits])
    edges = np.cumsum([0, *(len(fit.point) + 1 for fit in fits)])
    blocks = [slice(a, b) for a, b in pairwise(edges)]

    points = min(max(_MOST_IN_ALL // len(problem.series), _FEWEST_POINTS), _MOST_POINTS)
    times, whitened, log_sizes = [], [], []
    for series, part in zip(problem.series, problem.parts, strict=True):
        smooth = replace(series, value=closest.predicted[part])
        time, signal, count, merged = _merge(smooth, columns[part], edges[1:] - 1, points)
        stack = kernels(problem, series, time, signal, count)
        stack[0] *= loudness[series.well]
        solved, diagonal = _whiten(np.tensordot(hypotheses, stack, 1), merged)
        times.append(time)
        whitened.append(solved)
        log_sizes.append(np.log(diagonal))
    time = np.concatenate(times)
    solved, log_size = np.concatenate(whitened, axis=1), np.concatenate(log_sizes, axis=1)

    # Whitening is causal, so the readings up to an earlier time need no new factorisation.
    order = np.argsort(time, kind="stable")
    ends = time[order].searchsorted(horizons, side="right")
    solved = solved[:, order]
    penalty = np.cumsum(log_size[:, order], axis=1)[:, ends - 1].T - prior
    counts = ends[:, None].astype(float)
    noises = []
    for fit, block in zip(fits, blocks, strict=True):
        freedom = np.maximum(counts - len(fit.point), 1)
        pieces = (solved[:, a:b, block].copy() for a, b in pairwise([0, *ends]))
        grams = np.cumsum([piece.transpose(0, 2, 1).copy() @ piece for piece in pieces], axis=0)
        score, scale = _restricted_likelihood(grams, counts, freedom)
        score -= penalty
        evidence = logsumexp(score, axis=1)
        probability = np.exp(score[-1] - evidence[-1])
        variances = hypotheses * scale[-1][:, None]
        noises.append(Noise(variances, probability, float(freedom[-1, 0]), loudness, evidence))
    return noises


def _restricted_likelihood(gram: Array, count: Array, freedom: Array) -> tuple[Array, Array]:
    """Log likelihood with the parameters integrated out, and the noise's best overall scale."""
    size = gram.shape[-1] - 1
    information, pull = gram[..., :size, :size], gram[..., :size, size:]
    scale = np.maximum(gram[..., size, size] / np.maximum(count, 1), 1e-12)
    # The second term keeps readings without any noise from making the matrix singular.
    ridge = scale / PRIOR_SPREAD**2 + 1e-14 * np.trace(information, axis1=-2, axis2=-1)
    held = information + ridge[..., None, None] * np.eye(size)
    explained = np.sum(pull * np.linalg.solve(held, pull), axis=(-2, -1))
    scale = np.maximum((gram[..., size, size] - explained) / freedom, 1e-6)
    occam = np.linalg.slogdet(np.eye(size) + information * PRIOR_SPREAD**2 / scale[..., None, None])
    return -0.5 * (count * np.log(scale) + freedom + occam[1]), scale


def _white_noise(fit: Fit) -> tuple[float, dict[str, float]]:
    """A first figure for the white variance, and each well's share of it."""
    problem = fit.problem
    floor = 1e-5 * np.abs(problem.observed).max()  # the solutions' own accuracy
    own = []
    for series, part in zip(problem.series, problem.parts, strict=True):
        # Among the least averaged readings, drift has had the least time to add to the scatter.
        single = series.count <= max(np.quantile(series.count, 0.3), 1)
        scaled = fit.residuals[part][single] * np.sqrt(
            np.minimum(series.count[single], _MOST_AVERAGED)
        )
        own.append((scatter(scaled), max(single.sum() - 4, 0)))
    deviations, weights = np.array(own).T
    pooled = np.average(deviations**2, weights=weights) if weights.any() else fit.rmse**2
    pooled = max(pooled, floor**2, (fit.rmse / 100) ** 2)
    shares = (weights * deviations**2 / pooled + 15) / (weights + 15)
    return pooled, {one.well: float(x) for one, x in zip(problem.series, shares, strict=True)}


def _hypotheses(white: float, duration: float) -> tuple[Array, Array]:
    rows, prior = [], []
    for (k, span), size, misfit in product(enumerate(_DRIFT_TIMES), _DRIFT_SIZES, _MISFITS):
        drifts = np.zeros(len(_DRIFT_TIMES))
        drifts[k] = white * size**2 / (-2 * np.expm1(-duration / span))
        rows.append([white, *drifts, misfit**2])
        prior.append(_MISFITS[misfit])
    return np.array(rows), np.log(prior)


def _merge(
    series: Series, columns: Array, residual_columns: Array, points: int
) -> tuple[Array, Array, Array, Array]:
    """A well's points, merged with their neighbours to a set number, behind its baseline."""
    size = -(-len(series) // points)
    first = np.arange(0, len(series), size)
    members = np.diff(first, append=len(series))
    table = np.column_stack(
        [series.time, series.value, 1 / np.minimum(series.count, _MOST_AVERAGED), columns]
    )
    table = np.add.reduceat(table, first) / members[:, None]
    # Before the start every method predicts nothing, so the baseline is residual alone.
    baseline = series.baseline
    before = np.zeros((len(baseline), columns.shape[1]))
    before[:, residual_columns.astype(int)] = baseline.value[:, None]
    return (
        np.concatenate([baseline.time, table[:, 0]]),
        np.concatenate([np.zeros(len(baseline)), table[:, 1]]),
        np.concatenate([baseline.count, members / table[:, 2]]),
        np.vstack([before, table[:, 3:]]),
    )


def _whiten(covariances: Array, columns: Array) -> tuple[Array, Array]:
    solved = np.empty((len(covariances), *columns.shape))
    diagonals = np.empty(covariances.shape[:2])
    right = np.asfortranarray(columns)
    for k, covariance in enumerate(covariances):
        factor, _ = dpotrf(covariance.T, lower=True, clean=False, overwrite_a=True)
        solved[k], _ = dtrtrs(factor, right, lower=True)
        diagonals[k] = factor.diagonal()
    return solved, diagonals

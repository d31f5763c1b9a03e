"""Turbulent loss in a well that stores water, which has no transform.

The loss acts on the inflow from the aquifer, and that trails the pump while the casing drains.
Each change of rate is first solved as if its loss were a skin, which is right when it begins and
when it has settled. What that misses in between, v in the inflow and w in the level, follows from

    w = h∗v′ + loss(q + v) − (the skins' loss),   πrc²·w′ = −v,

with h the aquifer's step response. It is stepped through time by the second-order backward
difference (Gear, 1971).
"""

import math
from collections.abc import Callable

import numpy as np

from analysis.hydraulics.solution import Values
from analysis.hydraulics.stresses import Schedule, Superposition
from analysis.hydraulics.wellbore import turbulent_loss
from analysis.numerics.arrays import Array
from analysis.numerics.laplace import nodes, step_response

_PER_DECADE = 14
_MOST_TIMES, _FEWEST_IN_PERIOD = 700, 6
_FIRST_STEP = 0.01  # of the time in which the casing drains


def inflow_shares(p: Array, own: Array, area: Array, values: Values, schedule: Schedule) -> Array:
    """The aquifer's share of each change, by case, change and p."""
    skins = loss_changes(values, schedule) / np.where(schedule.changes, schedule.changes, 1.0)
    stored = np.reshape(area, (-1, 1, 1)) * p
    return np.asarray(1 / (1 + stored * (own[:, None] + skins[..., None])))


def loss_changes(values: Values, schedule: Schedule) -> Array:
    """By case and change."""
    losses = np.atleast_2d(turbulent_loss(values, schedule.rates, abs(schedule.peak)))
    return np.diff(losses, prepend=0.0)


def remainder(
    kernels: Callable[[Array], Array], area: float, values: Values, schedule: Schedule, end: float
) -> tuple[Array, Array]:
    """Times, and what the skins miss in each well. `kernels` gives the pumped well's first."""
    drains = 1e3
    for _ in range(3):
        drains = area * float(kernels(np.array([1 / drains]))[0, 0, 0])
    times = _times(schedule, end, max(_FIRST_STEP * drains, 1e-7 * end, 0.02))
    steps = np.diff(times, prepend=0.0)
    # The last time makes the grid reach the shortest lag between two steps.
    sums = Superposition(schedule, [times, times, steps.min(keepdims=True) / 3])
    p = nodes(sums.grid)
    rows = kernels(p)
    shares = step_response(inflow_shares(p, rows[0], np.array(area), values, schedule), sums.grid)
    by_change = (
        shares * schedule.changes[:, None],
        shares * loss_changes(values, schedule)[..., None],
    )
    inflow, linear, _ = sums.of_each(np.array([*by_change, shares]))
    responses, logs = step_response(rows[:, 0], sums.grid), np.log(sums.grid.times)

    peak, power = abs(schedule.peak), float(values.get("loss_exponent", 2.0))
    size = float(values["well_loss"]) * peak ** (2 - power)
    middles, moves = times - steps / 2, np.zeros(len(times))
    found = np.zeros((len(responses), len(times)))
    v = w = earlier = 0.0
    for n, (time, step) in enumerate(zip(times.tolist(), steps.tolist(), strict=True)):
        lags = np.log(time - middles[: n + 1])
        lags[-1] = math.log(step) - 1  # the mean of a logarithm over the step
        felt = np.interp(lags, logs, responses[0])
        ratio = step / steps[n - 1] if n and step < 3 * steps[n - 1] else 0.0
        now = area * (1 + 2 * ratio) / (1 + ratio) / step
        past = area * ((1 + ratio) * w - ratio**2 / (1 + ratio) * earlier) / step
        fresh, q = float(felt[-1]), float(inflow[0, n])
        known = float(felt[:-1] @ moves[:n]) - fresh * v - float(linear[0, n])
        before, earlier = v, w
        for _ in range(20):
            slope = size * abs(q + v) ** (power - 1)
            w = known + fresh * v + slope * (q + v)
            newton = (v + now * w - past) / (1 + now * (fresh + power * slope))
            v -= newton
            if abs(newton) < 1e-9 * peak:
                break
        moves[n], found[0, n] = v - before, w
        for k in range(1, len(responses)):
            found[k, n] = np.interp(lags, logs, responses[k]) @ moves[: n + 1]
    return np.append(0.0, times), np.pad(found, ((0, 0), (1, 0)))


def _times(schedule: Schedule, end: float, first: float) -> Array:
    """Even in the logarithm of the time since each change."""
    starts = schedule.periods[schedule.periods < end]
    most = max(_MOST_TIMES // len(starts), _FEWEST_IN_PERIOD)
    periods = []
    for start, length in zip(starts, np.diff(starts, append=end), strict=True):
        decades = math.log10(max(length / first, 1))
        count = min(math.ceil(_PER_DECADE * decades) + 1, most)
        periods.append(start + np.geomspace(length, min(first, length), count)[::-1])
    return np.concatenate(periods)

"""The fit carried forward: when will an estimate be as precise as asked?"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from analysis.inference.descent import jacobian
from analysis.inference.intervals import AnyResult
from analysis.numerics.arrays import Array
from analysis.preparation.record import Series

_FACTORS = (1.15, 1.35, 1.7, 2.2, 3.0, 4.5, 7.0, 12.0, 25.0, 60.0, 200.0, 1000.0)
_LONGEST = 30 * 86400.0  # or ten times the test so far, if that is longer


def when_precise(result: AnyResult, targets: Mapping[str, tuple[float, float]]) -> dict[str, float]:
    """For each name's (present, wanted) precision, when it comes; infinite for never."""
    fit = result.fit
    now = float(fit.problem.time.max())
    horizons = [now * f for f in _FACTORS if now * f <= max(_LONGEST, 10 * now)]
    future = fit.problem.with_series(
        _extended(one, now, horizons[-1]) for one in fit.problem.series
    )

    def predict(points: Array) -> Array:
        values = {**fit.space.columns(points), **fit.objective.fixed}
        return np.asarray(future.predict_many(fit.solution, values))

    due = dict.fromkeys(targets, math.inf)
    with np.errstate(all="ignore"):
        predicted, slopes = predict(fit.point[None])[0], jacobian(predict, fit.point)
    if not (len(fit.point) and np.isfinite(slopes).all()):
        return due
    sandwich = result.sandwich(future, predicted, slopes)

    def precision(variances: Array, name: str, until: float) -> float:
        own = float(result.noise.probability @ variances)
        spread = math.sqrt(own + result.added_variance(name, until))
        return math.sinh(min(1.96 * spread, 20))

    # The interval in hand also holds the other models and the unknown noise, which fade in step.
    excess = {
        name: float(np.clip(present / precision(result.variances[name], name, now), 0.8, 1.5))
        for name, (present, _) in targets.items()
    }
    before = now, {name: min(present, 5.0) for name, (present, _) in targets.items()}
    for horizon in horizons:
        variances = sandwich.variances(until=horizon)
        reached = {
            name: excess[name] * precision(variances[name], name, horizon) for name in targets
        }
        for name, (_, wanted) in targets.items():
            if due[name] == math.inf and reached[name] <= wanted:
                share = math.log(before[1][name] / wanted) / math.log(
                    before[1][name] / reached[name]
                )
                due[name] = before[0] * (horizon / before[0]) ** max(share, 0.3)
        if math.inf not in due.values():
            break
        before = horizon, reached
    return due


def _extended(series: Series, now: float, end: float) -> Series:
    """With readings to come, as dense in log time as the latest ones."""
    density = int(np.clip(np.sum(series.time > now / 10), 8, 20))
    time = np.geomspace(now, end, int(density * math.log10(end / now)) + 2)[1:]
    return replace(
        series,
        time=np.append(series.time, time),
        value=np.append(series.value, np.zeros(len(time))),
        count=np.append(
            series.count,
            series.count[-2:].max()
            * (time / now if series.count.max() > 1 else np.ones(len(time))),
        ),
    )

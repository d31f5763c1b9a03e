"""Readings and fitted lines, ready to draw."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.inference.least_squares import AnyFit
from analysis.numerics.arrays import Array
from analysis.preparation.record import Series
from analysis.results import Curve


def curves(series: Sequence[Series], fit: AnyFit | None = None) -> tuple[Curve, ...]:
    """A curve for every well, fitted or not."""
    fitted = {one.well: one for one in fit.problem.series} if fit else {}
    drawn = [one for one in series if one.well in fitted]
    lines = {one.well: _line_times(one) for one in drawn}
    predicted: dict[str, Array] = {}
    if fit and drawn:
        times = (np.concatenate([one.time, lines[one.well]]) for one in drawn)
        dense = fit.problem.with_series(
            replace(one, time=t, value=t, count=t) for one, t in zip(drawn, times, strict=True)
        )
        values = dense.predict(fit.solution, fit.values)
        predicted = {one.well: values[part] for one, part in zip(drawn, dense.parts, strict=True)}
    found = []
    for one in series:
        if one.well in predicted:
            at_readings, line = np.split(predicted[one.well], [len(one)])
            used = np.isin(one.time, fitted[one.well].time)
            found.append(
                Curve(one.well, one.time, one.value, used, at_readings, lines[one.well], line)
            )
        else:
            found.append(Curve(one.well, one.time, one.value, np.zeros(len(one), dtype=bool)))
    return tuple(found)


def _line_times(series: Series) -> Array:
    """The readings' times, with more between them where they are few."""
    time = series.time[series.time > 0]
    if len(time) == 1:
        return np.geomspace(time[0] / 100, time[0], 40)
    between = max(120 // len(time), 1)
    position = np.linspace(0, len(time) - 1, between * (len(time) - 1) + 1)
    return np.exp(np.interp(position, np.arange(len(time)), np.log(time)))

"""From layers to a chart: what its axes can show, and how far they reach."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from analysis.numerics.arrays import Array
from analysis.results import Curve
from tui.charts.model import Axis, Chart, Layer

NO_READINGS = "No readings yet. The plot begins with the test."
NO_FIT = "There is no fit to show yet."
_MARGIN = 0.03


def framed(
    title: str,
    x: Axis,
    y: Axis,
    layers: Iterable[Layer],
    *,
    note: str = "",
    empty: str = NO_READINGS,
    including: Sequence[float] = (),
) -> Chart:
    """A chart that spans its points, and the values of y in `including`."""
    kept = [one for layer in layers if (one := _drawable(layer, x, y))]
    points = [layer for layer in kept if not layer.joined]
    if not points:
        return Chart(title, x, y, note=empty)
    across = np.concatenate([layer.x for layer in points])
    if len(across) == 1:
        note = f"Only one point so far. {note}".strip()
    up = np.concatenate([including, *(layer.y for layer in points)])
    return Chart(title, spanning(x, across), spanning(y, up), tuple(kept), note)


def floored(chart: Chart, least: float) -> Chart:
    """Cut a log axis short, since readings near zero scatter over decades that mean nothing."""
    low, high = chart.y.limits
    return replace(chart, y=replace(chart.y, limits=(max(low, least), high)))


def spanning(axis: Axis, values: Array) -> Axis:
    """The axis with limits a little beyond the values, and apart even when those are all one."""
    scaled = np.log10(values) if axis.log else values
    low, high = float(np.nanmin(scaled)), float(np.nanmax(scaled))
    margin = _MARGIN * (high - low)
    if margin <= 1e-8 * abs(high):
        margin = 0.5 if axis.log else 0.1 * abs(high) or 0.01
    low, high = low - margin, high + margin
    return replace(axis, limits=(10**low, 10**high) if axis.log else (low, high))


def readings(
    name: str, series: int, x: Array, y: Array, curve: Curve, any_fit: bool
) -> tuple[Layer, Layer]:
    """A curve's readings at x and y, parted into those left out and those fitted."""
    used = curve.used | (not any_fit)  # before any fit, no reading has been left out
    left_out = "not fitted" if used.any() else f"{name}, not fitted"
    return (
        Layer(left_out, "unfitted", x[~used], y[~used], series),
        Layer(name, "readings", x[used], y[used], series),
    )


def zero_line(across: Iterable[Layer]) -> Layer:
    """A guide along y = 0, as wide as the layers."""
    x = np.concatenate([[], *(layer.x for layer in across)])
    return Layer("", "guide", np.sort(x), np.zeros(len(x)))


def _drawable(layer: Layer, x: Axis, y: Axis) -> Layer | None:
    good = np.isfinite(layer.x) & np.isfinite(layer.y)
    for axis, values in ((x, layer.x), (y, layer.y)):
        if axis.log:
            good &= values > 0
    if not good.any():
        return None
    if layer.joined:
        return replace(layer, x=np.where(good, layer.x, np.nan), y=np.where(good, layer.y, np.nan))
    return replace(layer, x=layer.x[good], y=layer.y[good])

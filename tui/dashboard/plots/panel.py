"""One chart's layers on a canvas."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from rich.cells import cell_len

from tui.charts import Axis, Chart, Role
from tui.dashboard.plots.canvas import Canvas
from tui.dashboard.plots.pens import CROWD, Pen
from tui.dashboard.plots.ticks import fractions

_CELL_SHAPE = 2  # a cell's height over its width
_RANK: dict[Role, int] = {"control": -1, "unfitted": 1}  # the lowest has first claim on a cell


def thinned(chart: Chart, height: int) -> Chart:
    """Of more fitted curves than can be followed, a spread from the highest to the lowest."""
    peaks = {a.series: np.nanmax(np.abs(a.y)) for a in chart.layers if a.role == "fit"}
    # Repeated slugs overlie, and so make no crowd.
    if len(peaks) <= CROWD or min(peaks.values()) > 0.8 * max(peaks.values()):
        return chart
    order = sorted(peaks, key=lambda series: peaks[series])
    most = min(max(height // 5, 2), CROWD)
    kept = {order[round(k)] for k in np.linspace(0, len(order) - 1, most)}
    return replace(
        chart,
        layers=tuple(layer for layer in chart.layers if layer.series in kept),
        note=f"{most} of {len(order)} curves, highest to lowest. {chart.note}",
    )


def scaled(chart: Chart, columns: int, rows: int) -> Chart:
    """A map with one axis widened, so that circles are round and bearings true."""
    if not chart.to_scale:
        return chart
    sides = (chart.x, columns), (chart.y, _CELL_SHAPE * rows)
    unit = max((axis.limits[1] - axis.limits[0]) / length for axis, length in sides)

    def widened(axis: Axis, length: int) -> Axis:
        middle = sum(axis.limits) / 2
        return replace(axis, limits=(middle - unit * length / 2, middle + unit * length / 2))

    return replace(chart, x=widened(*sides[0]), y=widened(*sides[1]))


def painted(chart: Chart, pens: Sequence[Pen], columns: int, rows: int) -> Canvas:
    canvas = Canvas(columns, rows)
    claims: dict[tuple[int, int], list[int]] = defaultdict(list)
    latest = set()
    for k, layer in enumerate(chart.layers):
        x, y = fractions(chart.x, layer.x), fractions(chart.y, layer.y)
        if layer.joined:
            canvas.line(x, y, pens[k].style, layer.dashed)
        elif cells := canvas.cells(x, y):
            latest.add(cells[-1])
            for cell in set(cells):
                claims[cell].append(k)

    # Marks keep apart, so that the fitted line shows between those of a dense record.
    gap = int(any(layer.role == "fit" for layer in chart.layers))
    turns: Counter[int] = Counter()
    marked: dict[tuple[int, int], int] = {}
    for column, row in sorted(claims, reverse=True):
        if (column, row) in latest or (column + gap, row) not in marked:
            # Layers that overlie take turns, so that none is hidden.
            k = min(
                claims[column, row], key=lambda k: (_RANK.get(chart.layers[k].role, 0), turns[k])
            )
            turns[k] += 1
            marked[column, row] = k
            canvas.write(column, row, pens[k].mark, pens[k].style)
    for cell, k in marked.items():
        if chart.layers[k].role in ("well", "control"):
            _label(canvas, *cell, chart.layers[k].name, pens[k].style)
    return canvas


def _label(canvas: Canvas, column: int, row: int, name: str, style: str) -> None:
    """Name a well on whichever side is clear. A name between two marks could be either's."""
    name = "".join(character if cell_len(character) == 1 else "?" for character in name)
    room = len(name) + 3
    if canvas.is_free(column + 1, row, room):
        canvas.write(column + 1, row, f" {name} ", style)
    elif canvas.is_free(column - room, row, room):
        canvas.write(column - room + 1, row, f" {name} ", style)

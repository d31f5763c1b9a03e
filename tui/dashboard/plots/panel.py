"""One chart's layers on a canvas."""

from collections.abc import Sequence
from dataclasses import replace

from rich.cells import cell_len

from tui.charts import Axis, Chart
from tui.dashboard.plots.canvas import Canvas
from tui.dashboard.plots.pens import Pen
from tui.dashboard.plots.ticks import fractions

_CELL_SHAPE = 2  # a cell's height over its width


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
    fits = sum(layer.role == "fit" for layer in chart.layers)
    # Marks keep apart, so that the fitted line shows between those of a dense record.
    gap = 0 if not fits else 1 if fits < 3 else 2
    taken: set[tuple[int, int]] = set()
    labels = []
    # Fitted readings have first claim on a cell, and the pumped well on its place in the map.
    order = {"control": -1, "unfitted": 1}
    for layer, pen in sorted(
        zip(chart.layers, pens, strict=True), key=lambda pair: order.get(pair[0].role, 0)
    ):
        x, y = fractions(chart.x, layer.x), fractions(chart.y, layer.y)
        if layer.joined:
            canvas.line(x, y, pen.style, layer.dashed)
            continue
        cells = list(dict.fromkeys(reversed(canvas.cells(x, y))))  # the latest always shows
        for k, (column, row) in enumerate(cells):
            reach = gap if k else 0
            if not any((column + step, row) in taken for step in range(-reach, reach + 1)):
                taken.add((column, row))
                canvas.write(column, row, pen.mark, pen.style)
                if layer.role in ("well", "control"):
                    labels.append((column, row, layer.name, pen.style))
    for label in labels:
        _label(canvas, *label)
    return canvas


def _label(canvas: Canvas, column: int, row: int, name: str, style: str) -> None:
    """Name a well on whichever side is clear. A name between two marks could be either's."""
    name = "".join(character if cell_len(character) == 1 else "?" for character in name)
    room = len(name) + 3
    if canvas.is_free(column + 1, row, room):
        canvas.write(column + 1, row, f" {name} ", style)
    elif canvas.is_free(column - room, row, room):
        canvas.write(column - room + 1, row, f" {name} ", style)

"""The readings and the fitted curve against the logarithm of time."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Static
from textual_plot import HiResMode, PlotWidget

from analysis.arrays import Array, Mask
from analysis.display import UnitSystem, shown_unit
from analysis.results import Assessment, Curve
from tui.dashboard.axes import LinearAxis, LogTimeAxis

# Wells differ in marker as well as colour. The lengths share no factor, so 35 wells all differ.
_MARKERS = "o+x*#^v"
_COLOURS = ("#56b4e9", "#e69f00", "#2fd0a0", "#ee99cc", "#f0e442")
_UNUSED = "·"
_LEFT_MARGIN = 7
_MARKER_SPACING = 2  # columns: the curve shows between the markers of a dense record


class FitPlot(Vertical):
    _curves: Sequence[Curve] = ()
    _quantity = "Drawdown"
    _units: UnitSystem = "metric"

    def compose(self) -> ComposeResult:
        yield Static(id="key")
        plot = PlotWidget(allow_pan_and_zoom=False)
        plot.can_focus = False
        yield plot

    def on_mount(self) -> None:
        plot = self.query_one(PlotWidget)
        plot.margin_top, plot.margin_bottom, plot.margin_left = 0, 1, _LEFT_MARGIN

    def on_resize(self) -> None:
        self._draw()

    def show(self, assessment: Assessment | None, units: UnitSystem) -> None:
        self._curves, self._units = assessment.curves if assessment else (), units
        self._quantity = "Displacement" if assessment and assessment.phase == "slug" else "Drawdown"
        self._draw()

    def _draw(self) -> None:
        plot, key = self.query_one(PlotWidget), self.query_one("#key", Static)
        symbol, factor = shown_unit("m", self._units)
        # A pumped well that is not fitted would flatten the wells that are.
        curves = [curve for curve in self._curves if curve.used.any()] or self._curves
        readings = [_drawable(curve.time, curve.observed / factor) for curve in curves]
        plot.clear()
        plot.visible = any(x.size for x, _ in readings)
        if not plot.visible:
            key.update(" The plot begins with the test.")
            return

        x_limits = _limits(np.concatenate([x for x, _ in readings]), least=1.0)
        y_limits = _limits(np.concatenate([[0.0], *(y for _, y in readings)]), least=0.01)
        columns = max(self.size.width - _LEFT_MARGIN - 2, 1)
        plot.set_xlimits(*x_limits)
        plot.set_ylimits(*y_limits)
        plot.set_x_formatter(LogTimeAxis(columns))
        plot.set_y_formatter(LinearAxis(self.size.height - 4))

        # Lines go first, so that they hide no reading.
        for curve in curves:
            if curve.line_time is not None and curve.line is not None:
                x, y = _drawable(curve.line_time, curve.line / factor)
                inside = _within(x, x_limits) & _within(y, y_limits)
                for run in np.split(np.arange(x.size), np.flatnonzero(np.diff(inside)) + 1):
                    if run.size and inside[run[0]]:
                        plot.plot(x[run], y[run], "white", HiResMode.BRAILLE)

        cell = (
            _MARKER_SPACING * (x_limits[1] - x_limits[0]) / columns,
            (y_limits[1] - y_limits[0]) / max(self.size.height - 4, 1),
        )
        legend = Text.assemble((f" {self._quantity}, {symbol}", "bold"))
        if any(curve.line is not None for curve in curves):
            legend.append("  ⠤⠤ fit")
        for curve, marker, colour in zip(self._curves, cycle(_MARKERS), cycle(_COLOURS)):
            if not any(curve is drawn for drawn in curves):
                continue
            for chosen, sign in ((~curve.used, _UNUSED), (curve.used, marker)):
                x, y = _drawable(curve.time[chosen], curve.observed[chosen] / factor)
                plot.scatter(*_thin(x, y, cell), sign, colour)
            legend.append(f"  {marker if curve.used.any() else _UNUSED}\xa0{curve.well}", colour)
        if any(not c.used[c.time > 0].all() for c in curves):
            legend.append(f"  {_UNUSED}\xa0not\xa0fitted")
        key.update(legend)


def _drawable(time: Array, values: Array) -> tuple[Array, Array]:
    keep = (time > 0) & np.isfinite(values)
    return np.log10(time[keep]), values[keep]


def _within(values: Array, limits: tuple[float, float]) -> Mask:
    return (values >= limits[0]) & (values <= limits[1])


def _limits(values: Array, least: float) -> tuple[float, float]:
    low = float(values.min())
    span = max(float(values.max()) - low, least)
    return low - 0.03 * span, low + 1.03 * span


def _thin(x: Array, y: Array, cell: tuple[float, float]) -> tuple[Array, Array]:
    """The last reading in each cell, so that drawing costs the same however many there are."""
    cells = np.floor(x / cell[0]) + 1j * np.floor(y / cell[1])
    _, from_end = np.unique(cells[::-1], return_index=True)
    return x[::-1][from_end], y[::-1][from_end]

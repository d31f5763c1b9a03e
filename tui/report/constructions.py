"""What the standards draw on a plot: match points, straight lines and corrected drawdowns."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from analysis.numerics.arrays import Array
from analysis.results import Assessment, SlugResult
from analysis.results.unresolved import unknowns
from analysis.results.words import duration, shown_unit
from analysis.site.units import parse_quantity
from tui.charts import Axis, Chart, Layer
from tui.charts.framing import framed, readings, spanning
from tui.charts.scene import Scene
from tui.report.drawing import MatchPoint

_MATCHES = {
    "match_time_over_distance_squared": "match point: u = 1, ΣW = 1",
    "type_a_time_over_distance_squared": "type A match point",
    "type_b_time_over_distance_squared": "type B match point",
}
_DECADES = 3  # of drawdown; anything smaller is noise


def _figures(fit: Assessment | SlugResult) -> dict[str, float]:
    hidden = unknowns(fit)
    return {f.name: f.value for p in fit.procedures for f in p.figures if f.name not in hidden}


def _wells(found: Assessment) -> Iterator[dict[str, Any]]:
    """Each row that a procedure has for a well, without its blanks."""
    for table in (t for p in found.procedures for t in p.tables if t.name == "wells"):
        for row in table.rows:
            yield {name: x for name, x in zip(table.columns, row, strict=True) if x is not None}


def _seconds(axis: Axis) -> float:
    return parse_quantity(f"1 {axis.unit}", "time")


def type_curves(scene: Scene) -> tuple[Chart, Sequence[MatchPoint]]:
    """Drawdown against t/r² while the pump ran, on the fitted curves."""
    found, figures = scene.assessment, _figures(scene.assessment)
    x, per_area = scene.axis("t/r²", "s/m2", log=True)
    sign = -1 if found.steps and found.steps[0][1] < 0 else 1
    y, factor = scene.axis("Drawdown" if sign > 0 else "Rise", "m", log=True)
    stop = next((time for time, rate in found.steps if rate == 0), np.inf)
    layers: list[Layer] = []
    for curve in found.curves:
        well, series = scene.site.well(curve.well), scene.series(curve.well)
        distance = well.screen_radius if well.control else well.distance
        if distance and curve.line_time is not None and curve.line is not None:
            read, drawn = (
                np.where(time <= stop, time / distance**2 / per_area, np.nan)
                for time in (curve.time, curve.line_time)
            )
            layers.append(Layer("fitted type curve", "fit", drawn, sign * curve.line / factor))
            layers += readings(
                curve.well, series, read, sign * curve.observed / factor, curve, True
            )
    chart = framed("Type curves", x, y, layers)
    matches = [
        MatchPoint(text, figures[name] / per_area, sign * figures["match_drawdown"] / factor)
        for name, text in _MATCHES.items()
        if name in figures and "match_drawdown" in figures
    ]
    if not chart.layers:
        return chart, ()
    low, high = chart.y.limits
    # Times before the level moved would leave half of the plot empty.
    least = max(low, high / 10**_DECADES)
    seen = [layer.x[layer.y >= least] for layer in chart.layers if not layer.joined]
    x = spanning(x, np.concatenate([*seen, [one.x for one in matches]]))
    y = spanning(y, np.array([least, high, *(one.y for one in matches)]))
    return replace(chart, x=x, y=y), matches


def with_straight_lines(semilog: Chart, scene: Scene) -> Chart:
    if not semilog.layers:
        return semilog
    _, factor = shown_unit("m", scene.units)
    ends, common = np.array(semilog.x.limits), _figures(scene.assessment).get("slope")
    lines = []
    for row in _wells(scene.assessment):
        series = scene.series(row["well"])
        slope = row.get("late_slope", row.get("slope", common))
        if slope and (intercept := row.get("late_intercept", row.get("intercept"))):
            line = slope * np.log10(ends * _seconds(semilog.x) / intercept) / factor
            lines.append(Layer("straight line of the calculation", "interval", ends, line, series))
        if "plateau" in row:
            lines.append(Layer("plateau", "guide", ends, np.full(2, row["plateau"] / factor)))
    return replace(semilog, layers=(*semilog.layers, *lines))


def corrected_drawdowns(scene: Scene) -> Chart | None:
    """The last round of the D5850 iteration, against distance."""
    rows = [row for row in _wells(scene.assessment) if "corrected" in row]
    if not rows or "corrected" in unknowns(scene.assessment):
        return None
    figures = _figures(scene.assessment)
    x, factor = scene.axis("Distance", "m", log=True)
    y, _ = scene.axis(f"Drawdown at {duration(figures['time'])}", "m")

    def column(name: str) -> Array:
        return np.array([row[name] / factor for row in rows])

    distance = column("distance")
    layers = [
        Layer("measured", "readings", distance, column("drawdown"), 1),
        Layer("corrected for partial penetration", "readings", distance, column("corrected")),
    ]
    if slope := figures.get("semilog_slope"):
        ends = np.array(spanning(x, distance).limits)
        line = slope * np.log10(figures["semilog_zero_distance"] / factor / ends) / factor
        layers.append(Layer("straight line of the calculation", "interval", ends, line))
    return framed("Corrected distance-drawdown", x, y, layers, including=[0.0])


def slug_match(response: Chart, slug: Assessment | SlugResult) -> Sequence[MatchPoint]:
    """The D5881 match point, on the tested well's fitted curve."""
    figures = _figures(slug)
    fit = next((layer for layer in response.layers if layer.role == "fit"), None)
    if fit is None or "match_time" not in figures:
        return ()
    time = figures["match_time"] / _seconds(response.x)
    name = f"match point: dimensionless time {figures['match_dimensionless_time']:g}"
    return [MatchPoint(name, time, float(np.interp(time, fit.x, fit.y)))]


def with_image_circles(site_map: Chart, scene: Scene) -> Chart:
    """The circles about the wells, which meet at the image well of a single boundary."""
    boundary = scene.assessment.boundary
    located = boundary and len(boundary.kinds) == 1 and (boundary.located or boundary.candidates)
    if not (boundary and located and site_map.layers):
        return site_map
    _, factor = shown_unit("m", scene.units)
    turn = np.linspace(0, 2 * np.pi, 181)
    circles = [
        Layer(
            "image distance from each well",
            "guide",
            (place[0] + radius * np.sin(turn)) / factor,
            (place[1] + radius * np.cos(turn)) / factor,
        )
        for name, radius in boundary.image_distances.items()
        if (place := scene.site.well(name).position)
    ]
    x = spanning(site_map.x, np.concatenate([site_map.x.limits, *(one.x for one in circles)]))
    y = spanning(site_map.y, np.concatenate([site_map.y.limits, *(one.y for one in circles)]))
    return replace(site_map, x=x, y=y, layers=(*circles, *site_map.layers))

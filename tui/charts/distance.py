"""Drawdown against distance from the pumped well, at one moment."""

import math

import numpy as np

from analysis.numerics.arrays import Array
from analysis.results.words import duration
from tui.charts.drawdown import stopped_at
from tui.charts.framing import framed
from tui.charts.model import Chart, Layer
from tui.charts.scene import Scene

_TITLE = "Distance-drawdown"
_TOO_FEW = "The plot needs observation wells that were read while pumping."


def distance_drawdown(scene: Scene) -> Chart:
    found = scene.assessment
    stop = stopped_at(found) or math.inf
    distances = {w.name: w.distance for w in scene.site.wells if w.distance and not w.control}
    pumped = [
        (curve, during)
        for curve in found.curves
        if curve.well in distances and (during := (curve.time > 0) & (curve.time <= stop)).any()
    ]
    if not pumped:
        return Chart(_TITLE, note=_TOO_FEW)
    # The latest moment that the wells share. One that was given up early does not hold it back.
    ends = [float(curve.time[during][-1]) for curve, during in pumped]
    moment = min(end for end in ends if end >= max(ends) / 2)

    x, factor = scene.axis("Distance", "m", log=True)
    y, _ = scene.axis(f"Drawdown at {duration(moment)}", "m")

    def then(time: Array, values: Array) -> float:
        """Between readings, and never beyond them."""
        return float(np.interp(np.log([moment]), np.log(time), values, np.nan, np.nan)[0]) / factor

    layers, line = [], []
    for curve, during in pumped:
        time, place = curve.time[during], distances[curve.well] / factor
        if scene.wants(curve.well):
            used = not found.method or curve.used[np.abs(curve.time - moment).argmin()]
            layers.append(
                Layer(
                    curve.well if used else f"{curve.well}, not fitted",
                    "readings" if used else "unfitted",
                    np.array([place]),
                    np.array([then(time, curve.observed[during])]),
                    scene.series(curve.well),
                )
            )
        if curve.fitted is not None and math.isfinite(value := then(time, curve.fitted[during])):
            line.append((place, value))
    if line:
        across, up = np.array(sorted(line)).T
        layers.insert(0, Layer("fit at the wells", "fit", across, up))
    return framed(_TITLE, x, y, layers, empty=_TOO_FEW, including=[0.0, *(v for _, v in line)])

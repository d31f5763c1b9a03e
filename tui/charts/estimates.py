"""Each estimate and its interval, as the test has gone on."""

from dataclasses import replace

import numpy as np

from analysis.hydraulics.parameters import describe
from analysis.numerics.arrays import Array
from analysis.results import Estimate
from analysis.results.words import estimate_text, label
from tui.charts.framing import NO_FIT, spanning
from tui.charts.model import Axis, Chart, History, Layer
from tui.charts.scene import Scene, time_axis

_SAMPLES = 100
_REACH = 4.0  # how many times the latest interval's ends the axis may go, for wild early ones


def free_parameters(scene: Scene) -> dict[str, str]:
    """The parameters that are not fixed, by their names in words."""
    found = scene.assessment.parameters
    return {label(name): name for name in found if found[name].status != "fixed"}


def estimates(scene: Scene) -> Chart:
    found = scene.assessment
    names = [name for words, name in free_parameters(scene).items() if scene.wants(words)]
    if not names or found.elapsed <= 0:
        return Chart("Estimates", note=NO_FIT)
    past = [entry for entry in _sampled(scene.history) if 0 < entry[0] < found.elapsed]
    past.append((found.elapsed, found.parameters))
    x, size = time_axis(found.elapsed, log=found.events is None)
    time = np.array([elapsed for elapsed, _ in past]) / size
    panels = [_panel(scene, name, spanning(x, time), time, past) for name in names]
    drawn = [panel for panel in panels if panel.layers]
    unknown = ", ".join(label(n) for n in names if np.isnan(_known(found.parameters[n])[0]))
    note = f"Unresolved: {unknown}." if unknown else ""
    if not drawn:
        return Chart("Estimates", note=note)
    if len(past) == 1:
        note = f"Only one estimate so far. {note}".strip()
    return replace(drawn[0], title="Estimates", note=note, below=tuple(drawn[1:]))


def _sampled(history: History) -> History:
    """Enough entries to draw, early ones and late ones, however many there are."""
    if len(history) <= 2 * _SAMPLES:
        return history
    spread = [space(1, len(history), _SAMPLES) for space in (np.geomspace, np.linspace)]
    return [history[int(k) - 1] for k in np.unique(np.round(spread))]


def _known(estimate: Estimate | None) -> tuple[float, float, float]:
    """The value and its bounds, or a gap where the readings did not give them."""
    if estimate is None or estimate.status != "estimated":
        return np.nan, np.nan, np.nan
    if estimate.low is None or estimate.high is None:
        return np.nan, np.nan, np.nan
    return estimate.value, estimate.low, estimate.high


def _panel(scene: Scene, name: str, x: Axis, time: Array, past: History) -> Chart:
    latest, words = scene.assessment.parameters[name], label(name).capitalize()
    y, factor = scene.axis(words, latest.unit, describe(name).logarithmic)
    table = np.array([_known(parameters.get(name)) for _, parameters in past]) / factor
    if y.log:
        table[table <= 0] = np.nan
    value, low, high = table.T
    known = np.isfinite(value)
    if not known.any():
        return Chart(words)
    last = table[known][-1]
    shown = np.clip(table, np.nanmin(last) / _REACH, np.nanmax(last) * _REACH) if y.log else table
    now = f"now {estimate_text(latest, scene.units)[0]}"
    layers = (
        Layer("95 % interval", "interval", time, low),
        Layer("95 % interval", "interval", time, high),
        Layer(now, "readings", time[known], value[known]),
    )
    return Chart(words, x, spanning(y, shown), layers)

import numpy as np
import pytest

from tui.charts import chart
from tui.charts.scene import Scene
from tui.report.constructions import type_curves, with_straight_lines


@pytest.mark.parametrize(("units", "metres"), [("metric", 1.0), ("us", 0.3048)])
def test_the_match_point_is_in_the_units_of_the_axes(simulated, subject, units, metres):
    found = subject(simulated("no-flow-boundary"), "no-flow-boundary")
    _, (match,) = type_curves(Scene(found.assessment, found.setup.site, units, (), None))
    values = {name: one.value for name, one in found.assessment.parameters.items()}
    transmissivity = found.assessment.steps[0][1] / (4 * np.pi * match.y * metres)
    assert transmissivity == pytest.approx(values["transmissivity"])
    assert 4 * transmissivity * match.x / metres**2 == pytest.approx(values["storativity"])


def test_the_straight_line_runs_through_the_late_readings(file_plan, subject):
    found = subject(file_plan, "cooper-jacob")
    view = (found.assessment, found.setup.site, "us")
    layers = with_straight_lines(chart("semilog", *view), Scene(*view, (), None)).layers
    line, points = layers[-1], next(one for one in layers if one.role == "readings")
    drawn = np.interp(np.log(points.x), np.log(line.x), line.y)
    assert line.name.startswith("straight line")
    assert drawn == pytest.approx(points.y, abs=0.03)

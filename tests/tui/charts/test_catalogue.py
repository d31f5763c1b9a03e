from dataclasses import replace

import numpy as np
import pytest

from analysis.results import Advice, Assessment, Curve
from tui.charts import views

BLANK = Assessment("baseline", 0, Advice("wait", ""))


@pytest.mark.parametrize("view", sorted({*views("pumping"), *views("slug")} - {"map"}))
def test_an_empty_chart_says_why(draw, view):
    chart = draw(view, BLANK)
    assert chart.note and not chart.layers


@pytest.mark.parametrize("view", ["semilog", "level", "distance"])
def test_a_single_point_says_so_and_has_room_around_it(draw, view):
    curve = Curve("A", np.array([5.0]), np.array([0.0]), np.array([False]))
    chart = draw(view, replace(BLANK, elapsed=5, curves=(curve,)))
    assert chart.note == "Only one point so far."
    assert chart.y.limits[0] < 0 < chart.y.limits[1] and chart.x.limits[0] < chart.x.limits[1]

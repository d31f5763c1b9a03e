from dataclasses import replace

import numpy as np
from pytest import approx

from analysis.results import Derivative


def test_a_derivative_lost_in_its_noise_is_not_drawn(draw, pumped, layers):
    chart = draw("log-log", pumped)
    assert chart.x.log and chart.y.log and chart.note == "Radial flow."
    assert layers(chart, "derivative")[0].x.tolist() == [10, 20, 50, 100]


def test_a_later_period_counts_from_its_own_start(draw, pumped, layers):
    rise = Derivative(
        np.array([600.0, 6000]), np.array([0.31, 0.56]), np.ones(2), np.zeros(2), 6000, -1
    )
    chart = draw("log-log", replace(pumped, curves=(replace(pumped.curves[1], derivative=rise),)))
    assert chart.x.title == "Time after 1 h 40 min, min"
    assert layers(chart, "readings")[0].x.tolist() == [10, 100]
    assert layers(chart, "fit")[0].y == approx([0.32, 0.57])


def test_the_models_derivative_is_drawn_wherever_it_is_positive(draw, pumped, layers):
    curve = pumped.curves[1]
    modelled = np.linspace(-0.01, 0.1, len(curve.derivative.time))
    curve = replace(curve, derivative=replace(curve.derivative, fitted=modelled))
    (drawn,) = layers(draw("log-log", replace(pumped, curves=(curve,))), "interval")
    assert drawn.y[np.isfinite(drawn.y)] == approx(modelled[modelled > 0])

from dataclasses import replace

import numpy as np
from pytest import approx


def test_semilog_is_in_the_crews_units(draw, pumped, layers):
    chart = draw("semilog", pumped, "us")
    first = layers(chart, "readings")[0]
    assert (chart.x.title, chart.x.log, chart.y.title) == ("Time, min", True, "Drawdown, ft")
    assert (first.name, first.x[3], first.y[3]) == ("A", 100, approx(2))


def test_readings_left_out_are_a_layer_of_their_own(draw, pumped, layers):
    assert [a.x.tolist() for a in layers(draw("semilog", pumped), "unfitted")] == [[1], [1]]


def test_a_well_that_is_not_fitted_is_named_and_can_be_singled_out(draw, pumped):
    assert draw("semilog", pumped).note == "Not fitted or shown: PW."
    assert [a.name for a in draw("semilog", pumped, only="PW").layers] == ["PW, not fitted"]


def test_recovery_is_against_the_ratio_of_times(draw, pumped, layers):
    first = layers(draw("recovery", pumped), "readings")[0]
    assert (first.x.tolist(), first.y.tolist()) == ([11, 2], [0.3, 0.05])


def test_a_rise_read_alone_is_not_called_residual_drawdown(draw, pumped):
    time = np.array([6600.0, 12000])
    rise = replace(
        pumped.curves[0], time=time, observed=np.array([-0.3, -0.5]), used=time > 0, from_stop=True
    )
    assert draw("recovery", replace(pumped, curves=(rise,))).y.label == "Drawdown since the stop"


def test_the_rate_lies_under_the_level(draw, pumped):
    chart = draw("level", pumped)
    (rate,) = chart.below
    used, measured = rate.layers
    assert chart.y.downward and rate.x == chart.x and rate.y.title == "Rate, L/s"
    assert (used.x.tolist(), used.y.tolist()) == ([0, 0, 100, 100, 200], [0, 10, 10, 0, 0])
    assert measured.y == approx(10.2)

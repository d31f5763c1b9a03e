import numpy as np
from pytest import approx

from analysis.results import Advice, Assessment, Curve, SlugResult

TIME = np.arange(1.0, 200)


def slugs(share, *sizes):
    events = tuple(
        SlugResult(0, size, "kipp", {}, curves=(Curve("PW", TIME, size * share, TIME > 0),))
        for size in sizes
    )
    return Assessment("slug", 200, Advice("continue", ""), events=events)


def test_repeats_of_either_sign_overlie(draw):
    chart = draw("response", slugs(np.exp(-TIME / 50), 0.5, -0.2))
    first, second = chart.layers
    assert chart.x.log and chart.subjects == ("Slug 1", "Slug 2")
    assert first.y == approx(np.exp(-TIME / 50)) and second.y == approx(first.y)


def test_an_oscillation_fills_an_even_scale(draw):
    chart = draw("response", slugs(np.exp(-TIME / 5) * np.cos(TIME), 0.5))
    assert not chart.x.log and chart.x.limits[1] < 35 and "at rest" in chart.note


def test_an_exponential_recovery_is_straight_in_log_displacement(draw):
    chart = draw("log-displacement", slugs(np.exp(-TIME / 50), -0.5))
    assert chart.y.log and not chart.x.log
    assert np.log(chart.layers[0].y) == approx(-chart.layers[0].x / 50)

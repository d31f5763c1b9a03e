from pytest import approx


def test_a_residual_is_the_reading_less_the_fit(draw, pumped, layers):
    chart = draw("residuals", pumped, "us")
    assert layers(chart, "readings")[1].y == approx(0.01 / 0.3048)
    assert chart.y.limits[0] == approx(-chart.y.limits[1])

from pytest import approx


def test_wells_are_compared_at_the_end_of_pumping(draw, pumped, layers):
    chart = draw("distance", pumped)
    assert chart.y.title == "Drawdown at 1 h 40 min, m"
    points = [(a.name, *a.x, *a.y) for a in layers(chart, "readings")]
    assert points == [("A", 30, approx(0.6096)), ("B", 90, approx(0.3048))]
    assert layers(chart, "fit")[0].y == approx([0.5996, 0.2948])

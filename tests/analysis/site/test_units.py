import pytest

from analysis.errors import InputError
from analysis.results import Estimate
from analysis.results.words import duration, estimate_text, number, quantity
from analysis.site.units import head_factor, parse_quantity


# Factors from NIST Special Publication 811, appendix B.
@pytest.mark.parametrize(
    ("text", "dimension", "expected"),
    [
        ("1 gpm", "flow", 6.309020e-5),
        ("1 US gallons per minute", "flow", 6.309020e-5),
        ("1 ft3/min", "flow", 4.719474e-4),
        ("1 cfs", "flow", 2.831685e-2),
        ("86400 m³/day", "flow", 1.0),
        ("3600 m^3/hr", "flow", 1.0),
        ("2 l/sec", "flow", 2e-3),
        ("-5 L/s", "flow", -5e-3),
        ("1 psi", "pressure", 6894.757),
        ("1 PSIG", "pressure", 6894.757),
        ("1 inHg", "pressure", 3386.389),
        ("1 cm H2O", "pressure", 98.0665),
        ("1 ftH2O", "pressure", 2989.067),
        ("1 gpd/ft", "transmissivity", 1.437422e-7),
        ("1 ft²/d", "transmissivity", 1.075267e-6),
        ("2 Feet", "length", 0.6096),
        ("1.5h", "time", 5400),
        ("2 minutes", "time", 120),
        ("10 %", "fraction", 0.1),
    ],
)
def test_quantities(text, dimension, expected):
    assert parse_quantity(text, dimension) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (15, "no unit"),
        ("15", "no unit"),
        ("15 s", "not a unit of length"),
        ("1,500 m", "two ways"),
        ("1 500 m", "two ways"),
        ("deep", "not a quantity"),
        ("nan m", "not a quantity"),
        ("1e999 m", "too large"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, "length")


def test_pressure_becomes_head_through_the_density():
    assert head_factor("bar") == pytest.approx(10.19716)
    assert head_factor("bar", 1025) == pytest.approx(9.94845)
    assert head_factor("ft", 1025) == 0.3048


def test_display():
    assert [number(x) for x in (462.63, 0.0012345, 1.5e-5, 99.96)] == [
        "463",
        "0.00123",
        "1.50e-5",
        "100",
    ]
    assert quantity(0.3048, "m", "us") == "1.00 ft"
    assert [duration(t) for t in (0.25, 59.7, 3599, 7500, 3e5)] == [
        "0.25 s", "1 min", "1 h", "2 h 5 min", "3 d 11 h",
    ]  # fmt: skip


def test_digits_follow_the_interval():
    wide = Estimate(0.005354, 0.004, 0.007, "m2/s", "estimated")
    assert estimate_text(wide, "metric") == ("460 m²/d", "350 to 600")
    assert estimate_text(Estimate(0.1, None, None, "1", "unresolved"), "us")[0] == "unresolved"

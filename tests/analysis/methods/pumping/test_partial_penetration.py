from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import exp1, k0

from analysis.site.geometry import Well
from analysis.standards.d5850 import correction_factors
from tests.building import (
    CONSTANT,
    PUMPED,
    RATE,
    THEIS,
    estimates,
    figures,
    predict,
    pumping,
    recover,
    table,
)  # fmt: skip

NAME, FOOT, DAY = "partial-penetration", 0.3048, 86400.0
TRUTH = THEIS | {"anisotropy": 0.1}
CONTROL = replace(PUMPED, screen=(12.0, 18.0), screen_radius=0.1)
NETWORK = [
    Well(name, distance=r * FOOT, screen=(top * FOOT, (top + 10) * FOOT))
    for name, r, top in (("1", 10, 0), ("2", 11, 30), ("3", 50, 40), ("4", 60, 0))
]
EXAMPLE = pumping(
    *NETWORK,
    control=replace(PUMPED, screen=(40 * FOOT, 50 * FOOT)),
    thickness=50 * FOOT,
    method=NAME,
)


def hantush(distance, screen, times, terms):
    """The printed series, with the leaky well function by quadrature."""
    (d, bottom), (top, base), b = CONTROL.screen, screen, 20.0
    angle = np.arange(1, terms) * np.pi / b
    shape = (np.sin(angle * bottom) - np.sin(angle * d)) * (
        np.sin(angle * base) - np.sin(angle * top)
    )
    shape *= 2 / (angle**2 * (bottom - d) * (base - top))
    found = []
    for u in distance**2 * 2e-4 / (4 * 5e-3 * times):
        x = angle * distance * np.sqrt(0.1)
        leaky = 2 * k0(x)
        for n in np.flatnonzero(x**2 / (4 * u) < 40):
            leaky[n] = quad(
                lambda y, x=x[n]: np.exp(-np.exp(y) - x * x / 4 / np.exp(y)), np.log(u), 5
            )[0]
        found.append(exp1(u) + shape @ leaky)
    return np.array(found) * RATE / (4 * np.pi * 5e-3)


@pytest.mark.parametrize(
    ("well", "distance", "screen"),
    [
        ("A", 8.0, (1.0, 4.0)),
        ("A", 0.5, (10.0, 12.0)),
        ("A", 30.0, (13.0, 20.0)),
        ("PW", 0.1, (12.0, 18.0)),
    ],
)
def test_against_the_printed_series(well, distance, screen):
    setup = pumping(Well("A", distance=distance, screen=screen), control=CONTROL)
    times = np.array([0.5, 8.0, 60.0, 1e4])
    found = predict(setup, NAME, TRUTH, well, times, CONSTANT)
    assert found == pytest.approx(hantush(distance, screen, times, 6000), rel=5e-5, abs=5e-6)


def test_a_full_screen_sees_theis():
    setup, times = pumping(control=CONTROL), np.geomspace(1, 1e5, 20)
    theis = predict(setup, "theis", THEIS, "A", times, CONSTANT)
    assert predict(setup, NAME, TRUTH, "A", times, CONSTANT) == pytest.approx(theis, abs=1e-6)


@pytest.mark.parametrize(
    ("anisotropy", "expected"),
    [
        (1, (1.355, 0.881, 0.977, 1.012)),
        (0.2, (1.849, 0.860, 0.827, 1.148)),
        (0.01, (6.311, 1.023, 0.397, 3.486)),
    ],
)
def test_the_correction_factors_of_the_worked_example(anisotropy, expected):
    values = {
        "transmissivity": 53.48 * FOOT**2 / DAY,
        "storativity": 5e-4,
        "anisotropy": anisotropy,
    }
    assert correction_factors(EXAMPLE.site, NETWORK, values, DAY) == pytest.approx(
        expected, abs=6e-4
    )


def test_the_iteration_works_from_one_reading_in_each_well():
    truth = {"transmissivity": 3.5e-5, "storativity": 6.5e-4, "anisotropy": 0.18}
    assessment = recover(EXAMPLE, NAME, truth, np.array([DAY]))
    worked = figures(assessment, "distance-drawdown")
    for name, value in truth.items():
        assert estimates(assessment)[name] == pytest.approx(value, rel=1e-3)
        assert worked[name] == pytest.approx(value, rel=0.01)
    assert worked["semilog_transmissivity"] == pytest.approx(3.5e-5, rel=0.02)
    trials = table(assessment, "distance-drawdown")
    assert min(trials, key=lambda row: row["misfit"])["anisotropy"] == worked["anisotropy"]
    assert all(c.passed for c in assessment.checks)


@pytest.mark.parametrize(
    ("failed", "wells", "end"),
    [
        ("late-enough", [(5, 1), (6, 15), (20, 2)], 40),
        ("enough-wells", [(5, 1), (6, 15)], 1e4),
        ("affected-zone", [(5, 1), (150, 15), (200, 2)], 1e4),
        ("screen-depths", [(5, 1), (10, 1), (20, 2)], 1e4),
    ],
)
def test_each_check_can_fail_alone(failed, wells, end):
    wells = [Well(f"W{r}", distance=r, screen=(top, top + 2)) for r, top in wells]
    assessment = recover(
        pumping(*wells, control=CONTROL, method=NAME), NAME, TRUTH, np.geomspace(1, end, 30)
    )
    assert [c.name for c in assessment.checks if not c.passed] == [failed]

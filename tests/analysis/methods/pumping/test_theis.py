import numpy as np
import pytest
from scipy.special import exp1

from analysis.hydraulics.stresses import Schedule
from analysis.preparation.sources import Sources
from analysis.site.geometry import Well
from tests.building import (
    CONSTANT,
    RATE,
    THEIS,
    assess_sources,
    channel,
    estimates,
    predict,
    pumping,
)


def by_formula(times, steps, distance=30.0):
    total, before = np.zeros(len(times)), 0.0
    for start, rate in steps:
        on = times > start
        u = distance**2 * 2e-4 / (4 * 5e-3 * (times[on] - start))
        total[on] += (rate - before) / (4 * np.pi * 5e-3) * exp1(u)
        before = rate
    return total


def test_wenzel_table_of_the_well_function():
    u, printed = np.array([1.0, 0.1, 1e-2, 1e-4, 1e-8]), [0.2194, 1.8229, 4.0379, 8.6332, 17.8435]
    drawdown = predict(pumping(), "theis", THEIS, "A", 900 * 2e-4 / (4 * 5e-3 * u), CONSTANT)
    assert drawdown * 4 * np.pi * 5e-3 / RATE == pytest.approx(printed, abs=6e-5)


@pytest.mark.parametrize(
    "steps",
    [
        ((0, 0.01), (3600, 0.02), (7200, 0.0)),
        ((0, -0.01),),
        ((0, 0.01), (3000, 0.0), (3600, 0.012)),
    ],
)
def test_steps_recovery_and_injection(steps):
    times = np.arange(10.0, 20000, 10)
    setup = pumping(Well("A", distance=30.0), method="theis")
    exact = by_formula(times, steps)
    assert predict(setup, "theis", THEIS, "A", times, Schedule.of(*steps)) == pytest.approx(
        exact, abs=2e-5
    )
    sources = Sources((channel("A", "drawdown", times, exact),), elapsed_clock=True, steps=steps)
    found = estimates(assess_sources(sources, setup))
    assert found["transmissivity"] == pytest.approx(5e-3, rel=2e-3)
    assert found["storativity"] == pytest.approx(2e-4, rel=5e-3)


@pytest.mark.parametrize(
    ("values", "cause"),
    [([0.1, 0.2], "Too few"), ([0.0] * 9, "not moved"), (-np.log(np.arange(2, 11)), "no response")],
)
def test_no_number_without_support(values, cause):
    times = 60.0 * np.arange(1, len(values) + 1)
    sources = Sources(
        (channel("A", "drawdown", times, values),), elapsed_clock=True, steps=((0, RATE),)
    )
    assessment = assess_sources(sources, pumping())
    assert assessment.method is None
    assert not assessment.parameters
    assert cause in assessment.advice.reason

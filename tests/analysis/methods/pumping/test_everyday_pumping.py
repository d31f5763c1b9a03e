from dataclasses import replace

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import exp1, j0, j1, y0, y1

from analysis.errors import InputError
from analysis.hydraulics.stresses import Schedule
from analysis.preparation.sources import Sources
from analysis.site.geometry import Well
from tests.building import (
    CONSTANT,
    PUMPED,
    RATE,
    THEIS,
    assess_sources,
    channel,
    estimates,
    predict,
    pumping,
    recover,
    table,
)  # fmt: skip

UNIT = RATE / (4 * np.pi * 5e-3)
WIDE = replace(PUMPED, screen_radius=0.3, casing_radius=0.5)
UNCONFINED = THEIS | {"specific_yield": 0.15, "anisotropy": 0.2}
TIMES = np.geomspace(1, 1e6, 100)


@pytest.mark.parametrize("leakage", [15.0, 300.0, 1e4])
def test_hantush_jacob_against_its_integral(leakage):
    times = TIMES[::10]
    exact = [
        quad(
            lambda y: np.exp(-np.exp(y) - (30 / leakage) ** 2 / 4 / np.exp(y)),
            np.log(9 / t),
            5,
            limit=200,
        )[0]
        for t in times
    ]
    found = predict(
        pumping(), "hantush-jacob", THEIS | {"leakage_factor": leakage}, "A", times, CONSTANT
    )
    assert found / UNIT == pytest.approx(exact, abs=3e-5)


def test_papadopulos_cooper_against_its_real_integral():
    alpha = 0.3**2 * 2e-4 / 0.5**2

    def function(time):
        def integrand(x):
            b = np.exp(x)
            size = (b * j0(b) - 2 * alpha * j1(b)) ** 2 + (b * y0(b) - 2 * alpha * y1(b)) ** 2
            return -np.expm1(-b * b * 5e-3 * time / (0.3**2 * 2e-4)) / (b * b * size)

        return 32 * alpha**2 / np.pi**2 * quad(integrand, -25, 6, limit=500)[0]

    found = predict(pumping(control=WIDE), "papadopulos-cooper", THEIS, "PW", TIMES[::10], CONSTANT)
    assert found / UNIT == pytest.approx([function(t) for t in TIMES[::10]], rel=2e-5)


@pytest.mark.parametrize("skin", [-1.5, 0.0, 6.0])
def test_skin_adds_twice_itself_to_the_late_well_function_and_is_recovered(skin):
    setup = pumping(control=replace(WIDE, fit=True), method="papadopulos-cooper")
    truth, late = THEIS | {"skin": skin}, np.array([1e8])
    found = predict(setup, "papadopulos-cooper", truth, "PW", late, CONSTANT)
    assert found / UNIT == pytest.approx(exp1(0.09 * 2e-4 / (4 * 5e-3 * late)) + 2 * skin, rel=1e-5)
    assessment = recover(setup, "papadopulos-cooper", truth, TIMES, noise=0.002, wells=["PW", "A"])
    assert estimates(assessment)["skin"] == pytest.approx(skin, abs=0.05)


@pytest.mark.parametrize("method", ["theis", "papadopulos-cooper"])
def test_a_single_well_gives_transmissivity_but_not_storativity(method):
    narrow = replace(PUMPED, screen_radius=0.1, casing_radius=0.01 if method == "theis" else 0.2)
    setup = pumping(control=narrow, method=method)
    assessment = recover(
        setup, "papadopulos-cooper", THEIS | {"skin": 12}, TIMES * 10, noise=0.003, wells=["PW"]
    )
    assert assessment.parameters["transmissivity"].status == "estimated"
    assert estimates(assessment)["transmissivity"] == pytest.approx(5e-3, rel=0.01)
    assert assessment.parameters["storativity"].status == "unresolved"
    assert "skin" not in assessment.parameters


def test_moench_has_neuman_and_papadopulos_cooper_as_limits():
    thin = replace(PUMPED, screen_radius=1e-3, casing_radius=1e-4, screen=(10.0, 18.0))
    setup = pumping(Well("A", distance=10.0, screen=(2.0, 4.0)), control=thin)
    at_once = predict(setup, "moench", UNCONFINED | {"drainage_time": 1e-6}, "A", TIMES, CONSTANT)
    assert at_once == pytest.approx(
        predict(setup, "neuman", UNCONFINED, "A", TIMES, CONSTANT), abs=1e-5
    )
    never = UNCONFINED | {"drainage_time": 1e16, "skin": 2}
    for well in ("PW", "A"):
        moench, confined = (
            predict(pumping(control=WIDE), method, never, well, TIMES, CONSTANT)
            for method in ("moench", "papadopulos-cooper")
        )
        assert moench == pytest.approx(confined, abs=1e-5)


def test_moench_with_easy_vertical_flow_is_boultons_delayed_yield():
    def transform(p):
        storage = 2e-4 + 0.15 / (1 + 3000 * p)
        return 2 * mpmath.besselk(0, 30 * mpmath.sqrt(p * storage / 5e-3)) / p

    setup = pumping(control=replace(PUMPED, screen_radius=1e-3, casing_radius=1e-4))
    values, times = UNCONFINED | {"anisotropy": 1e7, "drainage_time": 3000}, TIMES[20::20]
    exact = [float(mpmath.invertlaplace(transform, t, method="talbot")) for t in times]
    assert predict(setup, "moench", values, "A", times, CONSTANT) / UNIT == pytest.approx(
        exact, abs=5e-5
    )


def test_moench_is_recovered():
    control = replace(PUMPED, screen_radius=0.1, casing_radius=0.1, screen=(8.0, 18.0), fit=True)
    wells = (
        Well("A", distance=8.0, screen=(1.0, 2.0)),
        Well("B", distance=20.0, screen=(14.0, 16.0)),
    )
    setup = pumping(*wells, control=control, aquifer="unconfined", method="moench")
    truth = UNCONFINED | {"drainage_time": 2000, "skin": 1.5}
    found = estimates(recover(setup, "moench", truth, TIMES, noise=5e-4, wells=["PW", "A", "B"]))
    assert {name: found[name] for name in truth} == pytest.approx(truth, rel=0.05)


STEPS = ((0, 0.005), (3600, 0.01), (7200, 0.02), (10800, 0.0))


def test_a_step_test_against_eden_and_hazels_formula():
    times = np.arange(60.0, 14400, 60)
    drawdown, before = np.zeros(len(times)), 0.0
    for start, rate in STEPS:
        on = times > start
        drawdown[on] += (rate - before) / (4 * np.pi * 5e-3) * np.log(5e4 * (times[on] - start))
        drawdown[on] += 2000 * (rate**2 - before**2)
        before = rate
    sources = Sources(
        (channel("PW", "drawdown", times, drawdown),), elapsed_clock=True, steps=STEPS
    )
    assessment = assess_sources(sources, pumping(method="step-drawdown"))
    assert estimates(assessment)["transmissivity"] == pytest.approx(5e-3, rel=2e-3)
    assert estimates(assessment)["well_loss"] == pytest.approx(2000, rel=2e-3)
    rows = table(assessment, "steps")
    assert [row["rate"] for row in rows] == [0.005, 0.01, 0.02]
    assert rows[2]["specific_capacity"] == pytest.approx(0.02 / drawdown[179], rel=5e-3)
    assert rows[2]["efficiency"] == pytest.approx(1 - 0.8 / drawdown[179], rel=2e-3)
    assert (
        "second rate"
        in assess_sources(sources, pumping(method="step-drawdown"), 3000).advice.reason
    )


def test_a_step_test_needs_the_pumped_well():
    with pytest.raises(InputError, match='Give well "PW" data'):
        recover(pumping(method="step-drawdown"), "theis", THEIS, TIMES, Schedule.of(*STEPS))

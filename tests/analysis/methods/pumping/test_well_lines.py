from dataclasses import replace

import numpy as np
import pytest
from scipy.special import exp1

from analysis import to_json
from analysis.hydraulics.stresses import Schedule
from analysis.preparation.sources import Sources
from analysis.site.geometry import Well
from tests.building import (
    PUMPED,
    RATE,
    THEIS,
    assess_sources,
    channel,
    estimates,
    figures,
    pumping,
    recover,
)  # fmt: skip

TIMES = np.geomspace(10, 1e5, 60)


def theis(distance, transmissivity, storativity, times=TIMES):
    u = distance**2 * storativity / (4 * transmissivity * times)
    return RATE / (4 * np.pi * transmissivity) * exp1(u)


def assessed(setup, steps=((0, RATE),), times=TIMES, **wells):
    noise = np.random.default_rng(0).normal(0, 0.002, (len(wells), len(times)))
    channels = tuple(
        channel(name, "drawdown", times, values + error)
        for (name, values), error in zip(wells.items(), noise, strict=True)
    )
    return assess_sources(Sources(channels, elapsed_clock=True, steps=steps), setup)


def test_each_well_has_its_own_line_and_wells_that_differ_are_said_to():
    found = assessed(pumping(), A=theis(30, 5e-3, 2e-4), B=theis(90, 7e-3, 2e-5))
    for line, truth in zip(found.wells, (2e-4, 2e-5), strict=True):
        assert truth / 2 < line.storativity.low < truth < line.storativity.high < 2 * truth
    lines = [well["transmissivity"]["value"] for well in to_json(found)["wells"]]
    assert lines == pytest.approx([5e-3, 7e-3], rel=0.02)
    assert found.warnings[-1].startswith("The wells disagree")


def test_wells_that_a_boundary_parts_do_not_disagree():
    values = THEIS | {"image_distance": 700, "image_distance:B": 770}
    assert not recover(pumping(), "no-flow-boundary", values, TIMES, noise=0.002).warnings


def test_a_well_that_is_too_far_off_has_no_line_and_the_pumped_one_no_storativity():
    setup = pumping(Well("A", distance=3000.0))
    found = assessed(setup, PW=theis(0.1, 5e-3, 2e-4) + 2, A=theis(3000, 5e-3, 2e-4))
    pumped, far = to_json(found)["wells"]
    assert pumped["transmissivity"]["value"] == pytest.approx(5e-3, rel=0.02)
    assert pumped["storativity"] is None
    assert far == {"name": "A", "transmissivity": None, "storativity": None}


@pytest.mark.parametrize("left", [0.0, 0.2])
def test_the_recovery_line_needs_no_skin_and_tells_of_a_level_that_falls_short(left):
    since = np.geomspace(30, 3e4, 40)
    residual = RATE / (4 * np.pi * 5e-3) * np.log((2e4 + since) / since) + left
    setup = pumping(control=replace(PUMPED, screen_radius=0.1), method="theis-recovery")
    found = assessed(setup, ((0, RATE), (2e4, 0)), 2e4 + since, PW=residual)
    assert estimates(found)["transmissivity"] == pytest.approx(5e-3, rel=0.01)
    assert "storativity" not in found.parameters
    assert figures(found, "recovery-line")["slope"] == pytest.approx(0.3665, rel=0.01)
    assert ["short of the static level" in text for text in found.warnings] == [True] * bool(left)


def test_the_recovery_line_waits_for_the_stop():
    found = recover(pumping(method="theis-recovery"), "theis", THEIS, TIMES)
    assert "after the pump has stopped" in found.advice.reason


def test_the_recovery_line_keeps_to_small_u_in_observation_wells():
    steps, times = Schedule.of((0, RATE), (2e4, 0)), np.arange(30.0, 5e4, 30)
    found = recover(pumping(method="theis-recovery"), "theis", THEIS, times, steps, noise=0.001)
    assert estimates(found)["transmissivity"] == pytest.approx(5e-3, rel=0.015)
    assert not found.curves[1].used[found.curves[1].time < 2e4 + 1500].any()

"""Parts mixed at random, against a solver that shares no code and no numerical method."""

import pickle
from dataclasses import asdict

import numpy as np
import pytest

from analysis.hydraulics.boundaries import BEARING, Corner, OneBoundary, Strip
from analysis.hydraulics.stresses import Schedule
from analysis.methods.prediction import drawdown, model_for
from analysis.site.geometry import Aquifer, Site, Well
from analysis.site.setup import Composition, Setup
from benchmarks.mixed_cases import make_case
from benchmarks.reference_solver import solve


def translated(case):
    truth = case.truth
    pumped = Well(
        "PW", True, None, (0.0, 0.0), truth.screen_radius, truth.casing_radius, truth.screen
    )
    others = [
        Well(f"OW{k}", False, float(np.hypot(one.x, one.y)), (one.x, one.y), screen=one.screen)
        for k, one in enumerate(case.observers)
    ]
    setup = Setup("pumping", Site(Aquifer(thickness=truth.thickness), (pumped, *others)))
    schedule = Schedule.of(*truth.steps)
    values = {name: x for name, x in asdict(truth).items() if isinstance(x, float)}
    values["well_loss"] *= schedule.peak ** (truth.loss_exponent - 2)
    parts = ("storage", "skin", *["loss"] * bool(truth.well_loss))
    model = model_for(setup, Composition(truth.aquifer, (), parts), values)
    if kinds := tuple(one.kind for one in truth.boundaries):
        names = ("boundary_distance", "second_boundary_distance")
        values |= {name: one.distance for name, one in zip(names, truth.boundaries, strict=False)}
        values["boundary_bearing"] = truth.boundaries[0].bearing
        shape = Strip if truth.boundary_angle == 180 else Corner
        two = [shape(kinds, truth.boundary_angle), BEARING]
        model = model.adding(*(two if len(kinds) == 2 else [OneBoundary(kinds)]))
    return setup, model, values, schedule


@pytest.mark.parametrize("seed", range(60))
def test_any_mixture_against_the_reference_solver(seed):
    case = make_case(seed)
    setup, model, values, schedule = translated(case)
    times = np.unique(np.add.outer(schedule.times, np.geomspace(5, 3000, 12)))
    times = np.append(times, times[-1] + np.geomspace(1e3, 1e5, 6))
    exact = solve(case.truth, times, case.observers)
    # A loss that acts on the inflow is stepped through time, on both sides.
    allowed = (1.5e-3 if case.truth.well_loss else 2e-4) * np.abs(exact.pumped).max()
    for well, expected in zip(setup.site.wells, (exact.pumped, *exact.observed), strict=True):
        found = drawdown(setup, model, values, well.name, times, schedule)
        assert found == pytest.approx(expected, abs=allowed if well.control else allowed / 3)


def test_a_model_survives_the_journey_to_the_demos_process():
    _, model, *_ = translated(make_case(5))
    assert pickle.loads(pickle.dumps(model)).without() == model

"""Each part against check values from real integrals and finite volumes, and against its limits.

Lengths are in well radii, time is Tt/(S·rw²), and drawdown is 2πT·s/Q.
"""

import math

import numpy as np
import pytest

from analysis.hydraulics.stresses import Schedule
from analysis.methods.prediction import drawdown, held_flow, model_for
from analysis.site.geometry import Aquifer, Site, Well
from analysis.site.setup import Composition, Setup

UNIT = {"transmissivity": 1.0, "storativity": 1.0}
RATE = Schedule.of((0, 2 * math.pi))


def site(distance=1.0, storage=0.0, thickness=None, screen=None, observed=None):
    pumped = Well(
        "PW", True, screen_radius=1.0, casing_radius=math.sqrt(2 * storage), screen=screen
    )
    other = Well("A", distance=distance, screen=observed)
    return Setup("pumping", Site(Aquifer(thickness=thickness), (pumped, other)))


def response(aquifer, values, times, well="PW", parts=("skin",), **geometry):
    setup, values = site(**geometry), UNIT | values
    values = {"skin": 0.0, **values} if "skin" in parts else values
    model = model_for(setup, Composition(aquifer, (), parts), values)
    return drawdown(setup, model, values, well, np.array(times, dtype=float), RATE)


@pytest.mark.parametrize(
    ("values", "expected", "tolerance"),
    [
        ({}, [0.79754, 3.26811, 4.95667, 6.15483], 1e-5),
        ({"skin": 5}, [0.93239, 5.80151, 9.89170, 11.14970], 1e-5),
        ({"well_loss": 5 / (2 * math.pi) ** 2}, [0.8512, 5.0356, 9.8434, 11.1470], 1.5e-3),
    ],
)
def test_storage_skin_and_a_loss_on_the_inflow(values, expected, tolerance):
    parts = ("storage", "skin", *["loss"] * ("well_loss" in values))
    found = response("confined", values, [1e2, 1e3, 1e4, 1e5], parts=parts, storage=100)
    assert found == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize(
    ("dimension", "gamma", "in_well"),
    [
        (1, 3.40177, 11.28379),
        (1.5, 2.44358, 5.42638),
        (2, 1.82292, 2.72289),
        (2.5, 1.42001, 1.50863),
        (3, 1.16046, 0.94386),
    ],
)
def test_fractional_flow(dimension, gamma, in_well):
    values, order = {"flow_dimension": dimension}, 1 - dimension / 2
    sphere = 2 * math.pi ** (dimension / 2) / math.gamma(dimension / 2)
    (found,) = response("fractional-flow", values, [100])
    assert found * sphere / (2 * math.pi) == pytest.approx(in_well, rel=2e-5)
    (found,) = response("fractional-flow", values, [250], "A", (), distance=10.0)
    assert found * 2 / math.pi**order / 10 ** (2 * order) == pytest.approx(gamma, rel=2e-5)


def test_warren_and_root():
    values = {"storativity_ratio": 0.01, "interporosity": 1e-6}
    assert response("double-porosity", values, [1e2, 1e4, 1e5, 1e6, 1e8]) == pytest.approx(
        [5.00501, 6.91588, 7.06794, 7.42016, 9.61488], rel=1e-5
    )


@pytest.mark.parametrize(
    ("skin", "expected"),
    [(0, [4.61321, 5.98867, 7.32033, 9.60990]), (1, [5.00505, 6.93859, 7.48063, 9.60990])],
)
def test_moenchs_slabs(skin, expected):
    """γ = 1e-3 and η = 100, with time on the fractures' storativity."""
    values = {
        "storativity": 101,
        "storativity_ratio": 1 / 101,
        "interporosity": 1e-6 / (skin + 1 / 3),
        "fracture_skin": skin,
    }
    assert response("double-porosity", values, [1e4, 1e6, 1e8, 1e10]) == pytest.approx(
        expected, rel=1e-5
    )


def test_aquitard_storage():
    values = {"leakage_factor": 1000, "aquitard_storativity": 10}
    times = 100**2 / 4 / np.array([1e-2, 1e-4, 1e-6])
    found = 2 * response("leaky-storage", values, times, "A", (), distance=100.0)
    assert found == pytest.approx([3.00180, 4.85312, 4.85414], rel=1e-5)


@pytest.mark.parametrize(("u", "beta", "expected"), [(0.01, 0.1, 2.84427), (1e-4, 1, 3.10824)])
def test_hantushs_early_function(u, beta, expected):
    values = {"leakage_factor": 1e5, "aquitard_storativity": (4e5 * beta) ** 2}
    assert 2 * response("leaky-storage", values, [1 / (4 * u)], "A", ()) == pytest.approx(
        [expected], rel=1e-5
    )


@pytest.mark.parametrize(
    ("depth", "expected"), [(25, [3.19851, 5.56252, 6.60184]), (90, [0.17349, 1.70776, 2.74662])]
)
def test_a_partial_screen_with_leakage(depth, expected):
    values, times = {"leakage_factor": 500, "anisotropy": 0.1}, 625 / np.array([0.1, 0.01, 1e-4])
    geometry = {"distance": 50.0, "thickness": 100.0, "screen": (0, 50), "observed": (depth, depth)}
    assert 2 * response("leaky", values, times, "A", (), **geometry) == pytest.approx(
        expected, abs=2e-5
    )


@pytest.mark.parametrize(
    ("outer", "distance", "expected"),
    [
        (0.1, 1.0, [1.56827, 8.27061, 29.39643]),
        (0.1, 20.0, [0.0, 1.46312, 20.20088]),
        (10, 1.0, [1.56824, 2.57098, 2.80353]),
        (10, 20.0, [0.00045, 0.20075, 0.43165]),
    ],
)
def test_a_composite_aquifer(outer, distance, expected):
    values = {"outer_transmissivity": outer, "composite_radius": 10}
    found = response("composite", values, [10, 1e3, 1e5], "A", (), distance=distance)
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-5)


def test_jacob_and_lohmans_flow():
    setup = site()
    flow = held_flow(
        setup, model_for(setup, "jacob-lohman", UNIT), UNIT, 1.0, np.geomspace(0.01, 1e6, 5)
    )
    assert flow / (2 * math.pi) == pytest.approx(
        [6.12891, 0.98377, 0.34556, 0.19593, 0.13561], rel=5e-5
    )


@pytest.mark.parametrize(
    ("aquifer", "values"),
    [
        ("leaky", {"leakage_factor": 1e9}),
        ("leaky-storage", {"leakage_factor": 1e9, "aquitard_storativity": 1e-3}),
        ("unconfined", {"specific_yield": 1e-12, "anisotropy": 0.3}),
        ("double-porosity", {"storativity_ratio": 0.01, "interporosity": 1e7}),
        ("fractional-flow", {"flow_dimension": 2}),
        ("composite", {"outer_transmissivity": 1, "composite_radius": 30}),
    ],
)
@pytest.mark.parametrize("well", ["PW", "A"])
@pytest.mark.parametrize("skin", [-1.5, 4])
def test_each_aquifer_has_the_confined_one_as_a_limit(aquifer, values, well, skin):
    times = np.geomspace(1, 1e6, 13)
    common = {"parts": ("storage", "skin"), "distance": 60.0, "storage": 50, "thickness": 80.0}
    found = response(aquifer, values | {"skin": skin}, times, well, **common)
    assert found == pytest.approx(
        response("confined", {"skin": skin}, times, well, **common), abs=2e-5
    )

"""The reference solver against check values that were worked out by other means."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import exp1

from benchmarks.reference_solver import Boundary, Observer, Truth, solve

# Time and drawdown are then dimensionless: T·t/(S·rw²) and 2πT·s/Q.
UNIT = Truth(transmissivity=1.0, storativity=1.0, screen_radius=1.0, steps=((0.0, 2 * np.pi),))
LINE = replace(UNIT, screen_radius=1e-5)
STORING = replace(UNIT, casing_radius=200**0.5)  # C = 100


def near(expected, within=1e-5):
    return pytest.approx(expected, abs=within)


def well_function(truth, u, screen=None):
    """Theis's W, at a unit distance."""
    return 2 * solve(truth, 0.25 / np.array(u), [Observer(1.0, 0.0, screen)]).observed[0]


@pytest.mark.parametrize(
    ("parts", "expected", "within"),
    [
        ({}, [0.79754, 3.26811, 4.95667, 6.15483], 1e-5),
        ({"skin": 5.0}, [0.93239, 5.80151, 9.89170, 11.14970], 1e-5),
        ({"well_loss": 5 / (2 * np.pi) ** 2}, [0.8512, 5.0356, 9.8434, 11.1470], 5e-4),
    ],
)
def test_storage_skin_and_loss(parts, expected, within):
    assert solve(replace(STORING, **parts), [1e2, 1e3, 1e4, 1e5]).pumped == near(expected, within)


def test_negative_skin_is_a_wider_well():
    wider = solve(replace(STORING, screen_radius=np.e**2), [1e2, 1e5]).pumped
    assert solve(replace(STORING, skin=-2.0), [1e2, 1e5]).pumped == near(wider)


@pytest.mark.parametrize(
    ("dimension", "expected"),
    [(1, 11.28379), (1.5, 5.42638), (2, 2.72289), (2.5, 1.50863), (3, 0.94386)],
)
def test_fractional_flow(dimension, expected):
    truth = replace(UNIT, flow_dimension=dimension)
    assert solve(truth, 100).pumped / (2 * np.pi * truth.resistance) == near([expected])


def test_a_channel_has_the_square_of_the_thickness_for_its_section():
    drawdown = solve(replace(UNIT, flow_dimension=1, thickness=5.0), 100).pumped
    assert drawdown == near([2 * np.pi / 5 * np.sqrt(100 / np.pi)])


def test_double_porosity():
    truth = replace(UNIT, storativity_ratio=0.01, interporosity=1e-6)
    expected = [5.00501, 6.91588, 7.06794, 7.42016, 9.61488]
    assert solve(truth, [1e2, 1e4, 1e5, 1e6, 1e8]).pumped == near(expected)


def test_aquitard_storage():
    truth = replace(LINE, leakage_factor=10.0, aquitard_storativity=10.0)
    assert well_function(truth, [1e-2, 1e-4, 1e-6]) == near([3.00180, 4.85312, 4.85414])


@pytest.mark.parametrize(
    ("depth", "expected"), [(0.5, [3.19851, 5.56252, 6.60184]), (1.8, [0.17349, 1.70776, 2.74662])]
)
def test_partial_screen_with_leakage(depth, expected):
    truth = replace(LINE, thickness=2.0, screen=(0.0, 1.0), anisotropy=0.1, leakage_factor=10.0)
    assert well_function(truth, [0.1, 0.01, 1e-4], (depth, depth)) == near(expected)


def test_a_whole_screen_by_waves_equals_the_closed_form():
    sides = (Boundary("no-flow", 40.0, 30.0), Boundary("constant-head", 90.0, 210.0))
    truth = replace(STORING, thickness=20.0, skin=2.0, boundaries=sides)
    times, wells = np.geomspace(1, 1e6, 13), [Observer(3.0, 4.0, (2.0, 9.0))]
    closed, waves = (solve(replace(truth, screen=one), times, wells) for one in (None, (0.0, 20.0)))
    assert waves.pumped == near(closed.pumped)
    assert waves.observed[0] == near(closed.observed[0])


def test_skin_acts_on_the_screened_share():
    truth = replace(UNIT, thickness=40.0, screen=(10.0, 20.0))
    assert solve(replace(truth, skin=3.0), 50).pumped - solve(truth, 50).pumped == near([12.0])


def test_a_water_table_joins_two_theis_curves():
    truth = replace(UNIT, screen_radius=3e-3, specific_yield=1e4, anisotropy=1e-6)
    assert well_function(truth, [1.0]) == pytest.approx(exp1([1.0]), rel=5e-3)
    assert well_function(truth, [1e-14]) == near(exp1([1e-14 * 10_001]), 1e-3)


@pytest.mark.parametrize(("beta", "printed"), [(0.001, 5.62), (0.01, 3.46), (0.2, 1.09)])
def test_the_plateau_of_delayed_yield(beta, printed):
    """Neuman's (1975) type B curves at t_y = 1e-4, as table 2 of ASTM D5920 prints them."""
    truth = replace(LINE, storativity=1e-9, specific_yield=1.0, anisotropy=beta)
    assert well_function(truth, [2500.0]) == near([printed], 0.01)


@pytest.mark.parametrize(
    ("ratio", "inside", "outside"),
    [
        (0.1, [1.56827, 8.27061, 29.39643], [0.0, 1.46312, 20.20088]),
        (10.0, [1.56824, 2.57098, 2.80353], [0.00045, 0.20075, 0.43165]),
    ],
)
def test_radial_composite(ratio, inside, outside):
    truth = replace(LINE, outer_transmissivity=ratio, composite_radius=10.0)
    observed = solve(truth, [10, 1e3, 1e5], [Observer(1.0), Observer(20.0)]).observed
    assert np.concatenate(observed) == near([*inside, *outside])


def test_held_head():
    solution = solve(replace(UNIT, steps=(), held_drawdown=1.0), [0.01, 1, 100, 1e4, 1e6])
    assert solution.flow / (2 * np.pi) == near([6.12891, 0.98377, 0.34556, 0.19593, 0.13561])
    assert solution.pumped == near(np.ones(5))


def test_steps_and_recovery():
    steps = tuple((time, 2 * np.pi * rate) for time, rate in enumerate([1, 2, 3, 0]))
    drawdown = solve(replace(LINE, steps=steps), [-1, 3, 4], [Observer(2e-3)]).observed[0]
    assert drawdown[0] == 0
    assert (drawdown[1] - drawdown[2]) / 3 == near(6.38810)


@pytest.mark.parametrize("bearing", [0.0, 180.0])
@pytest.mark.parametrize("kind", ["no-flow", "constant-head"])
def test_nothing_is_drawn_down_on_a_river(kind, bearing):
    for turn in (90.0, 180.0):
        sides = (Boundary("constant-head", 30.0, bearing), Boundary(kind, 50.0, bearing + turn))
        bank = Observer(7.0, 30 * np.cos(np.radians(bearing)))
        observed = solve(replace(UNIT, boundaries=sides), [1e3, 1e6], [bank]).observed[0]
        assert observed == near([0, 0])


def test_two_barriers_make_a_channel():
    sides = (Boundary("no-flow", 30.0, 90.0), Boundary("no-flow", 70.0, 270.0))
    early, late = solve(replace(LINE, boundaries=sides), [1e6, 4e6]).pumped
    assert late - early == near(2 * np.sqrt(np.pi) * 1000 / 100, 1e-4)


def test_loss_through_steps_and_recovery_equals_finite_volumes():
    steps = ((0.0, 3.0), (2e3, 7.0), (2e4, 0.0))
    # A slight skin keeps the inflow a smooth function of the heads where it passes zero.
    truth = replace(STORING, steps=steps, skin=0.5, well_loss=0.03, loss_exponent=2.7)
    spacing = 0.025
    radii = np.exp(spacing * np.arange(300))
    areas = np.pi * np.diff(np.concatenate([[1.0], radii * np.exp(spacing / 2)]) ** 2)
    trial_flows = np.linspace(-1, 8, 9001)
    drops = 0.5 * trial_flows / (2 * np.pi) + 0.03 * trial_flows * abs(trial_flows) ** 1.7

    def change(_, drawdowns, rate):
        inflow = np.interp(drawdowns[0] - drawdowns[1], drops, trial_flows)
        flows = np.concatenate([[inflow], -2 * np.pi * np.diff(drawdowns[1:]) / spacing, [0.0]])
        return np.append((rate - inflow) / truth.casing_area, -np.diff(flows) / areas)

    state = np.zeros(len(radii) + 1)
    for (start, rate), end in zip(steps, (2e3, 2e4, 4e4), strict=True):
        times = np.geomspace(50, end - start, 8)
        volumes = solve_ivp(
            change, (0, end - start), state, "LSODA", times,
            args=(rate,), rtol=1e-8, atol=1e-10, lband=1, uband=1,
        ).y  # fmt: skip
        state = volumes[:, -1]
        solution = solve(truth, start + times, [Observer(radii[80])])
        assert solution.pumped == near(volumes[0], 1e-3)  # of up to 12
        assert solution.observed[0] == near(volumes[81], 1e-3)


@pytest.mark.parametrize(
    "parts",
    [
        {"held_drawdown": 1.0},
        {"flow_dimension": 1.5, "boundaries": (Boundary("no-flow", 9.0),)},
        {"boundaries": (Boundary("no-flow", 9.0), Boundary("no-flow", 9.0, 60.0))},
    ],
)
def test_what_cannot_be_solved_is_refused(parts):
    with pytest.raises(ValueError):
        replace(UNIT, **parts)

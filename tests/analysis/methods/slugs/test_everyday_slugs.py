from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import solve_ivp
from scipy.sparse.linalg import splu

from analysis.preparation.sources import Sources
from analysis.site.geometry import Well
from analysis.site.setup import Composition
from benchmarks.reference_solver import Truth, solve
from tests.building import (
    SLUGGED,
    assess_sources,
    channel,
    estimates,
    figures,
    predict,
    recover,
    slug,
)

SHORT = replace(SLUGGED, screen=(2.0, 4.0))
TRUTH = {"transmissivity": 1e-4, "storativity": 2e-3}


def read(times, displacement, setup, stated=0.5):
    sources = Sources(
        (channel("TW", "displacement", times, displacement),),
        elapsed_clock=True,
        displacement=stated,
    )
    return assess_sources(sources, setup)


def test_kgs_with_a_full_screen_is_cooper_bredehoeft_papadopulos():
    setup, times = slug(Well("OW", distance=1.0)), np.geomspace(0.01, 1e3, 30)
    for well in ("TW", "OW"):
        kgs, plain = (
            predict(setup, m, TRUTH, well, times, 1.0)
            for m in ("kgs", "cooper-bredehoeft-papadopulos")
        )
        assert kgs == pytest.approx(plain, abs=1e-6)


def by_finite_volumes(unconfined, times):
    """An axisymmetric model of the well: even inflow, and a level that is the screen's mean."""
    conductivity, storage, dz = 1e-5, 2e-4, 0.05
    faces = np.geomspace(0.05, 60, 141)
    centres, area = np.sqrt(faces[1:] * faces[:-1]), np.pi * np.diff(faces**2)
    rings, layers = len(centres), 200

    def chain(links):
        return sparse.diags([-links, np.append(links, 0) + np.append(0, links), -links], [-1, 0, 1])

    vertical = chain(np.ones(layers - 1)) + sparse.diags(np.eye(layers)[0] * 2.0 * unconfined)
    flow = sparse.kron(sparse.eye(layers), chain(2 * np.pi * dz / np.diff(np.log(centres))))
    flow = conductivity * (flow + sparse.kron(vertical, sparse.diags(area / dz)))
    capacity = np.tile(storage * area * dz, layers)
    share = np.zeros(rings * layers)
    share[np.arange(40, 80) * rings] = 1 / 40
    entry = np.log(centres[0] / 0.05) / (2 * np.pi * conductivity * 2.0)
    step, casing = 0.1, np.pi * 0.025**2
    solver = splu((flow + sparse.diags(capacity / step)).tocsc())
    pushed = solver.solve(share)
    head, level, levels = np.zeros(len(share)), 1.0, []
    for _ in range(round(times[-1] / step)):
        head = solver.solve(capacity * head / step)
        inflow = (level - share @ head) / (entry + share @ pushed + step / casing)
        head, level = head + inflow * pushed, level - inflow * step / casing
        levels.append(level)
    return np.array(levels)[np.round(times / step).astype(int) - 1]


@pytest.mark.parametrize("aquifer", ["confined", "unconfined"])
def test_kgs_against_a_finite_volume_model(aquifer):
    times = np.array([10.0, 30.0, 60.0])
    found = predict(slug(control=SHORT, aquifer=aquifer), "kgs", TRUTH, "TW", times, 1.0)
    assert found == pytest.approx(by_finite_volumes(aquifer == "unconfined", times), abs=1.5e-3)


def test_kgs_is_recovered():
    setup = slug(control=SHORT, aquifer="unconfined", method="kgs")
    found = estimates(recover(setup, "kgs", TRUTH, np.geomspace(0.2, 600, 60), 0.5, noise=5e-4))
    assert found["conductivity"] == pytest.approx(1e-5, rel=0.01)
    assert "anisotropy" not in found


def test_hvorslev_against_fetters_formula():
    times = np.arange(0.0, 150, 2)
    assessment = read(times, 0.5 * np.exp(-times / 40), slug(control=SHORT, method="hvorslev"))
    assert estimates(assessment)["conductivity"] == pytest.approx(
        0.025**2 * np.log(40) / (2 * 2 * 40), rel=1e-3
    )


@pytest.mark.parametrize(
    ("method", "low", "high"), [("hvorslev", 0.15, 0.25), ("bouwer-rice", 0.2, 0.3)]
)
def test_a_straight_line_keeps_to_its_range_unless_given_a_window(method, low, high):
    times = np.arange(0.0, 190)
    curved = 0.2 * np.exp(-times / 3) + 0.3 * np.exp(-times / 60)
    assessment = read(times, curved, slug(control=SHORT, method=method))
    used = curved[assessment.curves[0].used] / 0.5
    assert (used.min(), used.max()) == pytest.approx((low, high), abs=0.005)
    assert figures(assessment, "straight-line")["time_lag"] == pytest.approx(60, rel=1e-3)
    windowed = read(times, curved, slug(control=SHORT, method=method, window=(0, 5)))
    assert figures(windowed, "straight-line")["time_lag"] < 15
    assert (
        "has not reached"
        in read(times[:20], curved[:20], slug(control=SHORT, method=method)).advice.reason
    )


def test_bouwer_rice_against_coefficients_read_off_the_curves():
    # At L/rs = 38 the curves give about A = 2.6 and B = 0.42; ln((D − H)/rs) stops at 6.
    well = replace(SLUGGED, screen=(0.94, 5.5), screen_radius=0.12, casing_radius=0.076)
    times = np.arange(0.0, 40)
    assessment = read(
        times, 0.5 * np.exp(-times / 10), slug(control=well, thickness=80.0, method="bouwer-rice")
    )
    by_eye = 1 / (1.1 / np.log(5.5 / 0.12) + (2.6 + 0.42 * 6) / 38)
    assert figures(assessment, "straight-line")["shape_factor"] == pytest.approx(by_eye, rel=0.01)


@pytest.mark.parametrize("damping", [0.1, 0.6, 1.0, 2.5])
def test_springer_gelhar_against_an_integrated_oscillator(damping):
    times, frequency = np.arange(0, 38, 0.2), np.sqrt(9.80665 / 12)
    motion = solve_ivp(
        lambda _, y: [y[1], -2 * damping * frequency * y[1] - frequency**2 * y[0]],
        (0, 40), [0.5, 0], t_eval=times, rtol=1e-9, atol=1e-12,
    )  # fmt: skip
    found = estimates(read(times, motion.y[0], slug(control=SHORT, method="springer-gelhar")))
    assert (found["damping"], found["effective_length"]) == pytest.approx((damping, 12), rel=1e-3)
    butler = frequency * 0.025**2 * np.log(20 + np.sqrt(401)) / (2 * 2 * 2 * damping)
    assert found["conductivity"] == pytest.approx(butler, rel=1e-3)


@pytest.mark.parametrize("skin", [-1.0, 8.0])
def test_kgs_with_a_skin_against_a_pumped_well(skin):
    """A slug's response is the rate at which a pumped well's drawdown would grow."""
    truth = Truth(
        transmissivity=TRUTH["transmissivity"],
        storativity=TRUTH["storativity"],
        thickness=10.0,
        screen=SHORT.screen,
        screen_radius=SHORT.screen_radius,
        casing_radius=SHORT.casing_radius,
        skin=skin,
        steps=((0.0, np.pi * SHORT.casing_radius**2),),
    )
    times = np.geomspace(1, 1000, 10)
    exact = (solve(truth, 1.001 * times).pumped - solve(truth, 0.999 * times).pumped) / (
        0.002 * times
    )
    found = predict(slug(control=SHORT), "kgs", TRUTH | {"skin": skin}, "TW", times, 1.0)
    assert found == pytest.approx(exact, abs=2e-4)


@pytest.mark.parametrize("asked", [None, Composition("confined", (), ("skin",))])
def test_a_second_well_tells_a_skin_from_the_aquifer(asked):
    setup = slug(Well("A", distance=1.0, screen=SHORT.screen), control=SHORT, model=asked)
    times = np.geomspace(0.5, 3000, 90)
    found = estimates(recover(setup, "kgs", TRUTH | {"skin": 6.0}, times, 1.0, noise=1e-4))
    assert found["skin"] == pytest.approx(6, rel=0.1)
    assert found["transmissivity"] == pytest.approx(TRUTH["transmissivity"], rel=0.06)

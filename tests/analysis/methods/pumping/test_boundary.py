from dataclasses import replace

import numpy as np
import pytest
from scipy.special import exp1

from analysis.preparation.sources import Sources
from analysis.results.serialise import to_json
from analysis.site.geometry import Well
from tests.building import (
    CONSTANT,
    RATE,
    THEIS,
    assess_sources,
    channel,
    check,
    estimates,
    predict,
    pumping,
    recover,
    table,
)  # fmt: skip

TIMES = np.geomspace(5, 1e6, 90)
PLACES = {
    "A": (30.0, 0.0),
    "B": (-20.0, 45.0),
    "C": (-10.0, -60.0),
    "D": (-60.0, 0.0),
    "E": (80.0, 0.0),
}


def wells(names):
    return [Well(n, distance=float(np.hypot(*PLACES[n])), position=PLACES[n]) for n in names]


def towards(distance, bearing):
    return distance * np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])


def summed(place, images, times=TIMES):
    """Theis drawdown from (east, north, sign) wells, the real one among them."""
    images = np.array(images)
    squared = np.sum((images[:, :2] - place) ** 2, axis=1)[:, None]
    return RATE / (4 * np.pi * 5e-3) * images[:, 2] @ exp1(squared * 2e-4 / (4 * 5e-3 * times))


def assessed(setup, images, noise=5e-4):
    random = np.random.default_rng(0)
    channels = tuple(
        channel(
            w.name,
            "drawdown",
            TIMES,
            summed(PLACES[w.name], images) + random.normal(0, noise, len(TIMES)),
        )
        for w in setup.site.wells[1:]
    )
    return assess_sources(Sources(channels, elapsed_clock=True, steps=((0, RATE),)), setup)


@pytest.mark.parametrize(
    ("method", "sign"), [("no-flow-boundary", 1), ("constant-head-boundary", -1)]
)
@pytest.mark.parametrize("bearing", [0, 60, 200, 315])
def test_three_wells_locate_the_boundary(method, sign, bearing):
    image = towards(500, bearing)
    assessment = assessed(pumping(*wells("ABC"), method=method), [(0, 0, 1), (*image, sign)])
    boundary = to_json(assessment)["boundary"]
    assert boundary["distance_m"] == pytest.approx(250, rel=0.01)
    assert abs((boundary["bearing_deg"] - bearing + 180) % 360 - 180) < 1
    assert boundary["image_distances_m"]["B"] == pytest.approx(
        np.hypot(*(image - PLACES["B"])), rel=0.01
    )
    assert estimates(assessment)["image_distance"] == boundary["image_distances_m"]["A"]
    found = assessment.parameters["boundary_bearing"]
    assert 0 < found.high - found.low < 10


@pytest.mark.parametrize("names", ["AD", "ADE"])
def test_wells_in_a_line_give_two_candidates(names):
    assessment = assessed(
        pumping(*wells(names), method="no-flow-boundary"), [(0, 0, 1), (*towards(500, 50), 1)]
    )
    assert "distance_m" not in to_json(assessment)["boundary"]
    assert sorted(line.bearing for line in assessment.boundary.candidates) == pytest.approx(
        [50, 130], abs=1.5
    )


def test_one_well_gives_a_circle_and_the_straight_line_agrees():
    setup = pumping(*wells("A"), method="no-flow-boundary")
    assessment = assessed(setup, [(0, 0, 1), (1530, 0, 1)])
    image = assessment.parameters["image_distance"]
    assert assessment.boundary.distance_range == ((image.low - 30) / 2, (image.high + 30) / 2)
    assert assessment.boundary.distance_range == pytest.approx((735, 765), rel=0.01)
    assert table(assessment, "type-curve")[0]["distance_ratio"] == pytest.approx(50, rel=0.01)
    (row,) = table(assessment, "straight-line")
    assert row["transmissivity"] == pytest.approx(5e-3, rel=0.03)
    assert row["distance_ratio"] == pytest.approx(50, rel=0.1)


@pytest.mark.parametrize("image", [90, 150, 240])
def test_a_near_boundary_is_not_taken_for_half_the_transmissivity(image):
    times, truth = np.arange(5.0, 86400, 5), THEIS | {"image_distance": image}
    assessment = recover(pumping(*wells("A")), "no-flow-boundary", truth, times, noise=0.001)
    assert assessment.method == "no-flow-boundary"
    assert estimates(assessment)["transmissivity"] == pytest.approx(5e-3, rel=0.02)


def test_a_boundary_that_is_not_there_is_not_placed():
    assessment = assessed(pumping(*wells("ABC"), method="no-flow-boundary"), [(0, 0, 1)])
    assert assessment.parameters["image_distance"].status == "unresolved"
    assert assessment.boundary.located is None
    assert not check(assessment, "boundary-felt").passed
    assert estimates(assessment)["transmissivity"] == pytest.approx(5e-3, rel=0.005)


def two(method, kinds):
    setup = pumping(*wells("ABC"), method=method)
    return replace(
        setup, site=replace(setup.site, aquifer=replace(setup.site.aquifer, boundaries=kinds))
    )


KINDS = [(a, b) for a in ("no-flow", "constant-head") for b in ("no-flow", "constant-head")]


def lines_of(assessment):
    return {
        (round(x.distance, -1), round(x.bearing / 5) * 5)
        for x in (assessment.boundary.located, assessment.boundary.second)
    }


@pytest.mark.parametrize("kinds", KINDS)
def test_parallel_boundaries_against_repeated_reflection(kinds):
    signs = [1 if kind == "no-flow" else -1 for kind in kinds]
    walls, images = (150, -300), [(0, 0, 1)]
    for side in (0, 1):
        x, sign = 0, 1
        for k in range(side, side + 400):
            x, sign = 2 * walls[k % 2] - x, sign * signs[k % 2]
            images.append((*towards(x, 70), sign))
    setup = two("parallel-boundaries", kinds)
    truth = THEIS | {
        "boundary_distance": 150,
        "second_boundary_distance": 300,
        "boundary_bearing": 70,
    }
    found = predict(setup, "parallel-boundaries", truth, "B", TIMES, CONSTANT)
    assert found == pytest.approx(summed(PLACES["B"], images), rel=1e-4, abs=5e-5)
    assert lines_of(assessed(setup, images)) == {(150, 70), (300, 250)}


@pytest.mark.parametrize("kinds", KINDS)
@pytest.mark.parametrize("second", [160, 340])
def test_boundaries_at_a_right_angle(kinds, second):
    one, other = (1 if kind == "no-flow" else -1 for kind in kinds)
    a, b = towards(300, 70), towards(700, second)
    images = [(0, 0, 1), (*a, one), (*b, other), (*(a + b), one * other)]
    assert lines_of(assessed(two("right-angle-boundaries", kinds), images)) == {
        (150, 70),
        (350, second),
    }


@pytest.mark.parametrize("image", [[], [(4000, 0, 1)], [(4000, 0, -1)]])
def test_cooper_jacob_finds_its_own_window(image):
    assessment = assessed(pumping(*wells("A"), method="cooper-jacob"), [(0, 0, 1), *image])
    assert estimates(assessment)["transmissivity"] == pytest.approx(5e-3, rel=0.01)
    assert check(assessment, "small-u").passed
    assert not assessment.curves[0].used[TIMES < 800].any()


def test_cooper_jacob_says_when_no_line_has_formed():
    assessment = recover(pumping(method="cooper-jacob"), "theis", THEIS, np.geomspace(2, 50, 20))
    assert assessment.method is None
    assert "No straight line" in assessment.advice.reason

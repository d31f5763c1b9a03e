"""Simulate and recover, with no starting values, over the whole practical range."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.hydraulics.stresses import Schedule
from analysis.site.geometry import Well
from tests.building import PUMPED, estimates, pumping, recover, slug


def between(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def pumping_case(method, seed):
    random = np.random.default_rng([seed, len(method)])
    thickness, transmissivity = between(random, 5, 60), between(random, 1e-8, 1)
    truth = {"transmissivity": transmissivity, "storativity": between(random, 1e-5, 2e-3)}
    near, control = between(random, 10, 60), replace(PUMPED, screen_radius=0.1)
    wells = [Well("A", distance=near), Well("B", distance=2.5 * near)]
    first = near**2 * truth["storativity"] / transmissivity / 4
    last = first * 1e4
    if "boundary" in method:
        image = near * between(random, 6, 25)
        truth |= {"image_distance": image, "image_distance:B": image + near * random.uniform(-1, 1)}
    if method == "hantush-jacob":
        truth["leakage_factor"] = near * between(random, 3, 40)
    if method == "papadopulos-cooper":
        control = replace(
            control, casing_radius=near * np.sqrt(truth["storativity"]) * between(random, 0.1, 2)
        )
    if method in ("partial-penetration", "neuman"):
        truth["anisotropy"] = between(random, 1e-3, 10)
        near = thickness / np.sqrt(truth["anisotropy"]) * between(random, 0.1, 0.4)
        shares = ((1, 0.1, 0.2), (1.2, 0.8, 0.8), (2.5, 0.5, 0.7))
        wells = [
            Well(f"W{k}", distance=k * near, screen=(a * thickness, b * thickness))
            for k, a, b in shares
        ]
        if method != "neuman" or seed % 2:
            control = replace(control, screen=(0.6 * thickness, 0.95 * thickness))
        first = near**2 * truth["storativity"] / transmissivity / 4
        last = first * 1e4
    if method == "neuman":
        truth["specific_yield"] = between(random, 0.03, 0.35)
        last *= truth["specific_yield"] / truth["storativity"] / 5
    rate = transmissivity * random.choice([2, -2])
    first, last = max(first, 0.01), max(last, 100)
    steps = [((0, rate),), ((0, rate), (last / 4, 1.6 * rate), (last / 2, 0))][seed // 2 % 2]
    setup = pumping(*wells, control=control, thickness=thickness, method=method)
    return setup, truth, np.geomspace(first, last, 70), Schedule.of(*steps)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    "method",
    [
        "theis",
        "no-flow-boundary",
        "constant-head-boundary",
        "partial-penetration",
        "neuman",
        "hantush-jacob",
        "papadopulos-cooper",
    ],
)
def test_pumping(method, seed):
    setup, truth, times, schedule = pumping_case(method, seed)
    found = estimates(recover(setup, method, truth, times, schedule, noise=1e-4, seed=seed))
    for name in truth.keys() & found.keys():
        assert found[name] == pytest.approx(
            truth[name], rel=0.01 if name == "transmissivity" else 0.05
        ), name


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("method", ["cooper-bredehoeft-papadopulos", "kipp"])
def test_slugs(method, seed):
    random = np.random.default_rng(seed)
    transmissivity = between(random, *((1e-4, 0.05) if method == "kipp" else (1e-8, 1e-3)))
    truth = {"transmissivity": transmissivity, "storativity": between(random, 1e-5, 1e-2)}
    if method == "kipp":
        truth["effective_length"] = between(random, 3, 100)
        setup, times = (
            slug(method=method, fixed={"storativity": truth["storativity"]}),
            np.arange(0, 150, 0.1),
        )
    else:
        setup, times = slug(method=method), np.geomspace(0.01, 100, 80) * 0.025**2 / transmissivity
    found = estimates(
        recover(setup, method, truth, times + 1e-3, random.choice([0.5, -0.5]), noise=1e-4)
    )
    assert found["transmissivity"] == pytest.approx(transmissivity, rel=0.02)

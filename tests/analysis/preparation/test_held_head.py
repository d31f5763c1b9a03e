from dataclasses import replace

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.preparation.sources import Sources
from analysis.site.geometry import Well
from analysis.site.setup import Composition
from benchmarks.reference_solver import Observer, Truth, solve
from tests.building import PUMPED, THEIS, assess_sources, channel, estimates, pumping, recover

TIMES = np.geomspace(10, 1e5, 70)
OPEN = replace(PUMPED, screen_radius=0.08)
GROUND = {"transmissivity": 2e-4, "storativity": 1e-4}


def flowing(*wells, stated=20.0, **more):
    truth = Truth(**GROUND, **more, screen_radius=0.08, held_drawdown=20.0)
    exact, random = solve(truth, TIMES, [Observer(40.0)]), np.random.default_rng(0)
    levels = {
        "PW": np.full(len(TIMES), 20.0),
        "A": exact.observed[0] + random.normal(0, 0.002, len(TIMES)),
    }
    flow = channel("Q", "flow", TIMES, exact.flow * random.normal(1, 0.002, len(TIMES)))
    channels = (flow, *(channel(well, "drawdown", TIMES, levels[well]) for well in wells))
    return Sources(channels, elapsed_clock=True, held=stated)


@pytest.mark.parametrize("method", ["auto", "jacob-lohman"])
@pytest.mark.parametrize(("wells", "stated"), [((), 20.0), (("PW",), None)])
def test_the_flow_gives_transmissivity_whether_the_head_is_stated_or_read(method, wells, stated):
    found = assess_sources(flowing(*wells, stated=stated), pumping(control=OPEN, method=method))
    assert found.method == "jacob-lohman"
    assert estimates(found)["transmissivity"] == pytest.approx(2e-4, rel=0.01)
    assert found.parameters["storativity"].status == "unresolved"
    assert "its flow is fitted" in found.corrections[0]


def test_any_aquifer_can_be_held_and_a_second_well_gives_the_rest():
    setup = pumping(Well("A", distance=40.0), control=OPEN, aquifer="unknown")
    found = assess_sources(flowing("A", leakage_factor=250.0, skin=3.0), setup)
    assert found.model == Composition("leaky", (), ("skin",))
    truth = GROUND | {"leakage_factor": 250, "skin": 3}
    assert {name: estimates(found)[name] for name in truth} == pytest.approx(truth, rel=0.02)


def test_jacob_and_lohman_need_a_held_head():
    with pytest.raises(InputError, match=r"Give \[pumping\] drawdown"):
        recover(pumping(method="jacob-lohman"), "theis", THEIS, TIMES)

from dataclasses import replace

import numpy as np
from pytest import approx

from analysis.results import Estimate

KNOWN = {"transmissivity": Estimate(0.005, 0.004, 0.006, "m2/s", "estimated")}
UNKNOWN = {"transmissivity": Estimate(0.9, 0.001, 5.0, "m2/s", "unresolved")}


def test_an_unresolved_value_leaves_a_gap(draw, pumped):
    history = [(600, KNOWN), (1200, UNKNOWN)]
    low, _, value = draw("estimates", replace(pumped, parameters=KNOWN), history=history).layers
    assert value.x.tolist() == [10, 200] and value.y == approx(432)
    assert low.y == approx([345.6, np.nan, 345.6], nan_ok=True)


def test_a_value_no_longer_resolved_says_so(draw, pumped):
    chart = draw("estimates", replace(pumped, parameters=UNKNOWN), history=[(600, KNOWN)])
    assert chart.note == "Unresolved: transmissivity."
    assert (chart.layers[-1].name, chart.layers[-1].x.tolist()) == ("now unresolved", [10])


def test_a_fixed_value_is_no_estimate(draw, pumped):
    fixed = {**KNOWN, "storativity": Estimate(1e-4, None, None, "1", "fixed")}
    chart = draw("estimates", replace(pumped, parameters=fixed))
    assert (chart.subjects, chart.below) == (("transmissivity",), ())


def test_a_long_history_is_sampled(draw, pumped):
    history = [(k / 10, KNOWN) for k in range(1, 100_000)]
    value = draw("estimates", replace(pumped, parameters=KNOWN), history=history).layers[-1]
    assert len(value.x) <= 201 and value.x[[0, -1]] == approx([0.1 / 60, 200])

import tomllib

import numpy as np
import pytest

from analysis.serialise import to_json
from daq.field_test import open_test

PUBLISHED = [
    "oude-korendijk",
    "fetter-confined",
    "todd-recovery",
    "dawsonville-slug",
    "lincoln-low-k-slug",
    "d5850-example",
    "niger-no-flow-boundary",
    "ione",
    "cape-cod",
]


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_results(shared, name):
    folder = shared / "field-data" / name
    expected = tomllib.loads((folder / "expected.toml").read_text())
    found = open_test(folder / "plan.toml").assess(method=expected["method"]).parameters
    for parameter, target in expected["parameters"].items():
        assert found[parameter].value == pytest.approx(target["value"], rel=target["tolerance"])


def test_a_replay_agrees_with_a_fresh_assessment_at_each_time(shared):
    plan = shared / "field-data" / "lauswiesen-1hz" / "plan.toml"
    replayed = open_test(plan)
    times = replayed.replay_times()
    assert np.diff(np.log10(times)).max() < 0.1
    for time in times[::6]:
        line = to_json(replayed.assess(time))
        assert line == to_json(open_test(plan).assess(line["elapsed_s"]))

import tomllib

import numpy as np
import pytest

from analysis.serialise import to_json
from daq.field_test import open_test


def test_every_published_result(shared, subtests):
    expectations = sorted((shared / "field-data").glob("*/expected.toml"))
    assert len(expectations) >= 15
    for path in expectations:
        with subtests.test(path.parent.name):
            meets(path)


def meets(path):
    expected = tomllib.loads(path.read_text())
    found = open_test(path.with_name("plan.toml")).assess(method=expected["method"]).parameters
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


SLUG_PLAN = """
kind = "slug"
[aquifer]
type = "confined"
thickness = "3 m"
[[wells]]
name = "MW"
role = "control"
screen_radius = "5 cm"
casing_radius = "2.5 cm"
data = '{}'
"""


@pytest.mark.parametrize(
    ("file", "starts", "signs"),
    [
        ("slug-8hz-six-events.csv", [178, 623.4, 1371.2, 1979.9, 2594.8, 3158.4], [1, -1] * 3),
        ("slug-1s-in-then-out.csv", [211, 3602], [1, -1]),
        ("levelogger5-ios-8hz-no-event.xle", [], []),
    ],
)
def test_real_slug_records_are_split_into_their_events(shared, tmp_path, file, starts, signs):
    (tmp_path / "plan.toml").write_text(
        SLUG_PLAN.format(shared / "logger-files" / "solinst" / file)
    )
    assessment = open_test(tmp_path / "plan.toml").assess()
    assert [event.start for event in assessment.events] == pytest.approx(starts, abs=1.5)
    assert [np.sign(event.displacement) for event in assessment.events] == signs
    assert ("No slug" in assessment.advice.reason) == (not starts)

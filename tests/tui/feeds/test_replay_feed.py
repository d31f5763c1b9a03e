import pytest

from analysis.errors import InputError
from daq.dataset.field_test import open_test
from tui.feeds import ReplayFeed


def test_a_replay_agrees_with_an_assessment_at_the_same_time(file_plan):
    clock = [0.0]
    with ReplayFeed(file_plan, speed=100, clock=lambda: clock[0]) as feed:
        feed.status()
        clock[0] = 30
        status = feed.status()
        midway = feed.assess(status)
        clock[0] = 1e4
        end = feed.status()
        final = feed.assess(end)
    with open_test(file_plan) as test:
        assert status.time - test.zero() == pytest.approx(3000, abs=10)
        assert midway.parameters == test.assess(until=status.time - test.zero()).parameters
        assert final.parameters == test.assess().parameters
    assert (status.source, status.ended, end.ended) == ("Replay ×100, 8 %", False, True)


def test_a_dashboard_that_comes_late_fills_in_the_past(file_plan):
    with ReplayFeed(file_plan) as feed:
        feed.playback.skip(1)
        feed.assess(feed.status())
        for _ in range(3):
            feed.recall()
    *past, present = feed.history.points
    assert len(past) == 3
    assert past[-1][0] < present[0]
    assert past[-1][1]["transmissivity"].value == pytest.approx(0.005, rel=0.05)


def test_an_unknown_method_is_refused_at_once(file_plan):
    with pytest.raises(InputError, match="theis"):
        ReplayFeed(file_plan, method="thies")

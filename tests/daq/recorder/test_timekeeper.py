import sys

import pytest

from daq.recorder.timekeeper import Timekeeper
from daq.system.clock import Instant, SystemClock

START = 1_800_000_000.0

not_windows = pytest.mark.skipif(sys.platform == "win32", reason="its uptime survives a shutdown")


class Computer:
    """Two clocks that a test moves, and a recorder's sense of time on top of them."""

    def __init__(self):
        self.wall, self.uptime, self.boot = START, 500.0, "first"
        self.events = []
        self.start()

    def start(self, last=None):
        self.clock = SystemClock(lambda: Instant(self.wall, self.uptime, self.boot, "pi"))
        self.keeper = Timekeeper(self.clock, self.events.append)
        if last:
            self.keeper.resume(last)

    def run(self, seconds, step=0):
        self.wall += step
        for _ in range(seconds):
            self.wall, self.uptime = self.wall + 1, self.uptime + 1
            self.keeper.check()

    def restart(self, wall, uptime=30.0):
        last = self.keeper.heartbeat()
        self.wall, self.uptime, self.boot = wall, uptime, self.boot + "+"
        self.start(last)

    @property
    def elapsed(self):
        return self.clock.now() - START

    @property
    def noted(self):
        return [(event.kind, event.value) for event in self.events]


@pytest.fixture
def pi():
    return Computer()


@pytest.mark.parametrize("step", [3600, -3600, 2, -4e8])
def test_a_step_is_noted_and_does_not_count(pi, step):
    pi.run(10)
    pi.run(10, step)
    assert (pi.elapsed, pi.noted) == (20, [("clock-step", step)])


def test_sleep_counts(pi):
    pi.run(10)
    pi.wall, pi.uptime = pi.wall + 7200, pi.uptime + 7200
    pi.keeper.check()
    assert (pi.elapsed, pi.noted) == (7210, [("outage", 7200)])
    assert (pi.events[0].time, pi.events[0].until) == (START + 10, START + 7210)


def test_a_step_while_no_recorder_runs(pi):
    last = pi.keeper.heartbeat()
    pi.wall, pi.uptime = pi.wall + 60 - 3600, pi.uptime + 60
    pi.start(last)
    assert (pi.elapsed, pi.noted) == (60, [("clock-step", -3600)])


def test_an_earlier_step_is_carried_through_a_restart(pi):
    pi.run(10, step=86400)
    pi.restart(pi.wall + 600)
    assert (pi.elapsed, pi.noted) == (610, [("clock-step", 86400)])


@not_windows
@pytest.mark.parametrize("behind", [1800, 1.7e9, -32])
def test_a_restart_without_a_battery_is_put_right_by_the_network(pi, behind):
    pi.run(100)
    pi.restart(START + 100 - behind)  # in truth 600 s later
    resumed = pi.elapsed
    assert resumed == max(130, 100 - behind)
    assert pi.keeper.heartbeat().doubted_since == START + resumed
    pi.run(20)
    pi.run(1, step=START + 720 - pi.wall)
    assert pi.elapsed == 721
    assert pi.noted == [("clock-doubt", None), ("clock-set", 700 - resumed), ("exclude", None)]
    assert (pi.events[-1].time, pi.events[-1].until) == (START + resumed, START + 721)
    pi.run(1, step=3600)
    assert (pi.elapsed, pi.keeper.heartbeat().doubted_since) == (722, None)


@not_windows
def test_doubt_outlives_the_recorder_and_a_setting_that_is_still_behind(pi):
    pi.restart(START - 5000)
    pi.run(10, step=1000)
    last = pi.keeper.heartbeat()
    assert (pi.elapsed, last.doubted_since) == (40, START + 30)
    pi.wall = START + 900
    pi.start(last)
    assert (pi.elapsed, pi.keeper.heartbeat().doubted_since) == (900, None)


@not_windows
def test_a_small_error_excludes_only_the_readings_it_matters_to(pi):
    pi.restart(START + 30)
    pi.run(1000)
    pi.run(1, step=2)
    assert pi.events[-1].until - pi.events[-1].time == 200

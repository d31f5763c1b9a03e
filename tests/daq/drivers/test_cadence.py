import math
import random

import pytest

from daq.drivers import Cadence
from daq.plan import parse_plan
from daq.store import Reading

WELLS = """
wells = [{ name = "PW", role = "control" }, { name = "P", distance = "9 m" }]
sensors = [
    { name = "pw", well = "PW", profile = "keller-series-30", port = "COM3" },
    { name = "p", well = "P", profile = "keller-series-30", port = "COM4" },
    { name = "set", well = "P", profile = "keller-series-30", port = "COM5", interval = "3 s" },
"""
METER = '{ name = "q", profile = "tuf-2000m", port = "COM6" }'
SLUG = parse_plan(f'kind = "slug"{WELLS}]')
PUMPING = parse_plan(f'kind = "pumping"{WELLS}{METER}]')


def intervals(cadence, time):
    return {sensor.name: cadence.interval(sensor, time) for sensor in cadence.plan.sensors}


def bursts(plan, name, unit, signal, noise, end):
    """When a sensor polled at the cadence's pace begins to be read flat out."""
    cadence, rng, time, starts, last = Cadence(plan), random.Random(1), 0.0, [], None
    while time < end:
        cadence.observe([Reading(name, time, signal(time) + rng.gauss(0, noise), unit)], time)
        interval = intervals(cadence, time)[name]
        if interval == 0 and last != 0:
            starts.append(time)
        time, last = time + max(interval, 0.02), interval
    return starts


def test_the_pace_before_at_and_after_a_change():
    cadence = Cadence(PUMPING)
    cadence.observe([], 0.0)
    assert intervals(cadence, 5) == {"pw": 1, "p": 1, "set": 3, "q": 0.5}
    assert intervals(cadence, 9000) == {"pw": 1, "p": 10, "set": 3, "q": 0.5}
    cadence.mark(9000, 9000)
    assert intervals(cadence, 9009) == {"pw": 0, "p": 0, "set": 3, "q": 0}
    assert intervals(cadence, 9200) == {"pw": 1, "p": 2, "set": 3, "q": 0.5}
    assert intervals(cadence, 1e7)["p"] == 10
    cadence.mark(50_000, 60_000)
    assert intervals(cadence, 60_000)["p"] == 10


def test_each_slug_of_a_series_is_caught_within_a_twentieth_of_a_second():
    def level(time):
        slugs = ((60, 0.5), (300, -0.1))
        return 1 + sum(h / 10 * math.exp((t - time) / 20) for t, h in slugs if time >= t)

    assert bursts(SLUG, "pw", "bar", level, 0.0003, 500) == pytest.approx([60, 300], abs=0.051)


def test_a_damped_noisy_meter_shows_start_step_and_stop():
    def flow(time):
        steps = ((600, 30), (3000, 10), (6000, -40))
        return sum(-q * math.expm1((t - time) / 10) for t, q in steps if time >= t)

    starts = bursts(PUMPING, "q", "m3/h", flow, 0.2, 8000)
    assert starts == pytest.approx([600, 3000, 6000], abs=2.5)


def test_a_falling_level_is_one_change():
    def level(time):
        return 30 - math.log1p(max(time - 100, 0) / 5)

    assert bursts(PUMPING, "pw", "m", level, 0.005, 20_000) == pytest.approx([100], abs=1.1)


def test_a_totalisers_counts_are_not_changes():
    starts = bursts(PUMPING, "q", "m3", lambda time: 7 + max(time - 100, 0) // 100, 0, 3000)
    assert starts == pytest.approx([200], abs=0.6)


def test_a_slow_line_is_expected_to_be_slow():
    cadence = Cadence(SLUG)
    cadence.observe([Reading("pw", time, 1.0, "m") for time in (0, 8, 16)], 16)
    assert cadence.expected(16)["pw"] == 8

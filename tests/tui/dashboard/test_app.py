import asyncio
import threading
from dataclasses import replace

import numpy as np
import pytest

from analysis.results import Advice, Curve
from daq.plan import load_plan
from tui.dashboard import Dashboard
from tui.dashboard.letters import block_letters
from tui.feeds import SensorStatus, Status


class ScriptedFeed:
    marks = ("pump-on", "pump-off")

    def __init__(self, plan, assessment):
        self.plan, self.assessment = plan, assessment
        self.time = 1000.0
        self.sensors = (
            SensorStatus("p30", "level", 12.3456, 1),
            SensorStatus("flow", "flow", 0.01, 2),
        )
        self.marked = []
        self.may_fit = threading.Event()
        self.may_fit.set()

    def now(self):
        return self.time

    def status(self):
        return Status(self.time, "Recording", tuple(self.sensors), recording=True)

    def assess(self, status):
        self.may_fit.wait(30)
        if isinstance(self.assessment, Exception):
            raise self.assessment
        return self.assessment

    def mark(self, kind, time):
        self.marked.append((kind, time))


@pytest.fixture
def feed(file_plan, assessment):
    return ScriptedFeed(load_plan(file_plan), assessment)


def screen(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


async def shown(app, *texts):
    """The screen, once it holds all the texts."""
    for _ in range(400):
        if all(text in screen(app) for text in texts):
            return screen(app)
        await asyncio.sleep(0.03)
    pytest.fail(f"{texts} never appeared in\n{screen(app)}")


@pytest.mark.parametrize(("size", "large"), [((80, 24), False), ((160, 48), True)])
async def test_everything_is_in_view(feed, size, large):
    app = Dashboard(feed, period=0.1)
    async with app.run_test(size=size):
        text = await shown(
            app,
            *block_letters("CONTINUE", large=large).split("\n"),
            *("Pumping, 4 h elapsed", "About 1 h 30 min more", "2 of 2 sensors ok"),
            *("432 m²/d", "415 to 449", "unresolved", "✗ precision", "✓ steady", "constant rate"),
            *("12.346 m", "10.0 L/s", "1 s ago", "Drawdown, m", "1 min", "Pump off"),
            *("North [bold]field[/]", "[/P30] is noisy"),
        )
    assert "0.07" not in text
    assert "Slug" not in text
    assert "Zoom" not in text


async def test_advice_without_a_recorder_says_that_it_is_old(feed):
    feed.status = lambda: Status(feed.time, "NOT RECORDING", alarm=True)
    app = Dashboard(feed, period=0.1)
    async with app.run_test():
        assert "more." not in await shown(app, "NOT RECORDING", "As of the last reading")


async def test_a_faulty_sensor_among_twenty_is_in_view(feed):
    feed.sensors = [SensorStatus(f"p{n}", "level", 1.0, 1) for n in range(19)]
    feed.sensors.append(SensorStatus("[/last]", "level", 1.0, 300, "no [reply]"))
    app = Dashboard(feed, period=0.1)
    async with app.run_test():
        await shown(app, "19 of 20 sensors ok", "[/last]", "5 min ago", "✗ no [reply]")


async def test_keys_and_readings_go_on_during_a_fit(feed):
    feed.may_fit.clear()
    app = Dashboard(feed, period=0.1)
    async with app.run_test() as pilot:
        await pilot.press("p")
        feed.time += 20
        await pilot.press("enter", "o", "escape", "s")
        feed.sensors = (SensorStatus("p30", "level", 9.876, 1),)
        assert "432" not in await shown(app, "9.876 m")
        feed.may_fit.set()
        await shown(app, "432 m²/d")
    assert feed.marked == [("pump-on", 1000.0)]


async def test_a_failed_fit_withdraws_the_results_until_the_next(feed, assessment):
    app = Dashboard(feed, period=0.1)
    async with app.run_test():
        await shown(app, "432 m²/d")
        feed.assessment = ZeroDivisionError("[/bad]")
        assert "432" not in await shown(app, "The fit failed", "[/bad]", "12.346 m", "None.")
        feed.assessment = replace(assessment, advice=Advice("stop", "Enough."))
        await shown(app, "432 m²/d", *block_letters("STOP").split("\n"))


async def test_an_unreadable_feed_is_an_alarm(feed):
    app = Dashboard(feed, period=0.1)
    async with app.run_test():
        await shown(app, "432 m²/d")
        feed.sensors = None
        text = await shown(app, "NO READINGS", "cannot be read", "None.")
    assert "12.346" not in text


async def test_a_mark_that_was_not_saved_says_so(feed):
    def refuse(kind, time):
        raise OSError("disk full")

    feed.mark = refuse
    app = Dashboard(feed, period=0.1)
    async with app.run_test(notifications=True) as pilot:
        await pilot.press("o", "y")
        await shown(app, "NOT saved")


async def test_a_single_reading_and_a_wild_curve_are_drawn(feed, assessment):
    time, line = np.array([0.0, 5.0]), np.array([np.nan, 1e30])
    curve = Curve("W", time, np.zeros(2), time > 0, line, time, line)
    feed.assessment = replace(assessment, curves=(curve,))
    app = Dashboard(feed, period=0.1)
    async with app.run_test():
        await shown(app, "Drawdown, m", "10 s")


@pytest.mark.parametrize(("key", "outcome"), [("enter", None), ("n", "stop-recording")])
async def test_quitting_asks_whether_recording_should_go_on(feed, key, outcome):
    app = Dashboard(feed, offer_to_stop=True)
    async with app.run_test() as pilot:
        await pilot.press("q")
        await shown(app, "Should recording go on?")
        await pilot.press(key)
    assert (app.return_value, app.return_code) == (outcome, 0)

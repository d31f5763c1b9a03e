import asyncio
import threading

import pytest

from daq.plan import load_plan
from tui.feeds import SensorStatus, Status
from tui.feeds.history import History


class ScriptedFeed:
    takes_entries, playback, zero = True, None, 1_700_000_000.0

    def __init__(self, plan, assessment):
        self.plan, self.assessment, self.history = plan, assessment, History()
        self.time = self.zero + 14400
        self.sensors = (
            SensorStatus("p30", "level", 12.3456, 1, well="P30"),
            SensorStatus("flow", "flow", 0.01, 2),
        )
        self.alarms, self.entered = {}, []
        self.may_fit = threading.Event()
        self.may_fit.set()

    def now(self):
        return self.time

    def status(self):
        sensors, setup = tuple(self.sensors), self.plan.setup
        return Status(self.time, "Recording", setup, sensors, recording=True, alarms=self.alarms)

    def assess(self, status):
        self.may_fit.wait(30)
        if isinstance(self.assessment, Exception):
            raise self.assessment
        return self.assessment

    def recall(self):
        pass

    def enter(self, event):
        self.entered.append(event)


@pytest.fixture
def feed(file_plan, assessment):
    return ScriptedFeed(load_plan(file_plan), assessment)


@pytest.fixture
def shown():
    async def shown(app, *texts):
        """The screen, once it holds all the texts."""
        for _ in range(500):
            strips = app.screen._compositor.render_strips()
            screen = "\n".join(strip.text for strip in strips).replace("\xa0", " ")
            if all(text in screen for text in texts):
                return screen
            await asyncio.sleep(0.03)
        pytest.fail(f"{[text for text in texts if text not in screen]} never appeared in\n{screen}")

    return shown


@pytest.fixture
def enter():
    async def enter(pilot, key, **typed):
        """Open a form, fill in some of its lines, and press Enter."""
        await pilot.press(key)
        for name, text in typed.items():
            pilot.app.screen.query_one(f"#{name}").value = text
        await pilot.press("enter")

    return enter

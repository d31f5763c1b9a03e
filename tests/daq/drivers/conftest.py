import asyncio
import json
from contextlib import asynccontextmanager
from types import SimpleNamespace

import pytest
from serial.urlhandler import protocol_socket

from daq.drivers import Cadence, Context, build_drivers
from daq.plan import parse_plan
from daq.system.clock import SystemClock
from daq.system.event_loop import cancel

PLAN = 'kind = "slug"\n[[wells]]\nname = "W"\nrole = "control"\n'


class Collector:
    """A sink that commits nothing until it is told to."""

    def __init__(self):
        self.readings, self.faults, self.notes, self.uncommitted = [], [], [], []

    def add(self, readings, committed=None):
        self.readings += readings
        if committed:
            self.uncommitted.append(committed)

    def fault(self, sensor, text):
        self.faults.append((sensor, text))

    def note(self, kind, subject=None, text=""):
        self.notes.append((kind, subject, text))

    def values(self, sensor):
        return [r.value for r in self.readings if r.sensor == sensor and not r.fault]


@pytest.fixture
def driving(tmp_path, monkeypatch):
    """Runs the drivers for sensors given as tables, and yields what they deliver."""
    # pyserial pauses after closing a socket, for the sake of real gateways.
    monkeypatch.setattr(protocol_socket, "time", SimpleNamespace(sleep=lambda _: None))

    @asynccontextmanager
    async def drive(*sensors, clock=None, cadence=Cadence):
        text = PLAN
        for sensor in sensors:
            keys = {"well": "W", "interval": "10 ms"} | sensor
            text += "[[sensors]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in keys.items())
        plan, sink = parse_plan(text, tmp_path / "plan.toml"), Collector()
        context = Context(clock or SystemClock(), cadence(plan), sink, "test")
        drivers, tasks = build_drivers(plan.sensors, context), []
        try:
            for driver in drivers:
                await driver.open()
                tasks.append(asyncio.create_task(driver.run()))
            yield sink
        finally:
            await cancel(tasks)
            for driver in drivers:
                await driver.close()
        assert all(task.cancelled() for task in tasks)

    return drive

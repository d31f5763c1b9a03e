import asyncio
import os
import signal
import sys

import pytest

from analysis.errors import InputError
from daq.recorder import start_recorder, stop_recorder
from daq.recorder.lock import is_recording
from daq.store import Heartbeat, Store

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def heartbeat(database):
    with Store(database) as store:
        return Heartbeat.read(store)


async def until(condition):
    async with asyncio.timeout(30):
        while not condition():
            await asyncio.sleep(0.02)


@pytest.fixture
async def process(plan, database):
    await asyncio.to_thread(start_recorder, plan, database)
    yield heartbeat(database).process
    await asyncio.to_thread(stop_recorder, database)


async def test_start_once_and_stop(plan, database, process):
    assert process != os.getpid()
    with Store(database) as store:
        await until(lambda: store.latest("w"))
    await asyncio.to_thread(start_recorder, plan, database)
    await asyncio.to_thread(stop_recorder, database)
    assert (heartbeat(database).process, heartbeat(database).running) == (process, False)


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
async def test_a_signal_ends_it_cleanly(database, process, number):
    os.kill(process, number)
    await until(lambda: not is_recording(database))
    assert not heartbeat(database).running


@posix
async def test_a_killed_recorder_is_replaced_at_once(plan, database, process):
    os.kill(process, signal.SIGKILL)
    await until(lambda: not is_recording(database))
    assert heartbeat(database).running
    await asyncio.to_thread(start_recorder, plan, database)
    assert heartbeat(database).process != process


def test_the_childs_complaint_is_passed_on(plan_for, database, tmp_path):
    with pytest.raises(InputError, match=r'^plan.toml: sensor "w": port .* does not exist'):
        start_recorder(plan_for(tmp_path / "ttyUSB9"), database)

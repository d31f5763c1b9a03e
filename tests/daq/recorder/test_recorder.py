import asyncio
import math
import sqlite3
import subprocess
import sys

import pytest

from analysis.errors import InputError
from daq.drivers import Cadence
from daq.plan import parse_plan
from daq.recorder import Recorder, record, stop_recorder
from daq.recorder.journal import Journal
from daq.store import Heartbeat, Reading, Store
from daq.system.clock import SystemClock
from simulators.clock import SteppedClock
from simulators.instruments import Bus, serve_on_socket
from tests.running import until


def samples(store):
    return store.connection.execute("SELECT * FROM samples ORDER BY time").fetchall()


async def test_a_recording_and_its_resumption(plan, database):
    identities = []
    with Store(database, create=True) as store:
        for _ in range(2):
            count = len(samples(store))
            recording = asyncio.create_task(asyncio.to_thread(record, plan, database))
            try:
                await until(lambda count=count: len(samples(store)) > count)
            finally:
                await asyncio.to_thread(stop_recorder, database)
                await recording
            identities.append(store.status("identity"))
    assert identities[0] == identities[1]
    with Store(database) as store:
        assert samples(store)[0][1:] == ("w", pytest.approx(0.980665), "bar")
        assert store.plan().text == plan.text
        spell = ["recorder-start", "recorder-stop"]
        assert [event.kind for event in store.events()] == [*spell, "outage", *spell]
        assert not Heartbeat.read(store).running


async def test_a_recording_ends_in_good_order_after_its_duration(plan, database):
    await asyncio.to_thread(record, plan, database, duration=0.25)
    with Store(database) as store:
        first, *_, last = store.events()
    assert (first.kind, last.kind) == ("recorder-start", "recorder-stop")
    assert last.time - first.time >= 0.25


async def test_readings_and_faults_keep_the_injected_time(plan, database, transducer):
    clock = SteppedClock(1000.0)
    transducer.level = lambda: math.nan if 1000.25 <= clock.now() <= 1000.5 else 1.0
    async with Recorder(plan, database, clock, asyncio.Event()) as recorder:
        await clock.advance_to(1000.5)
        await recorder.commit()
        with Store(database) as store:
            heartbeat = Heartbeat.read(store)
        await clock.advance_to(1000.75)
    assert (heartbeat.time, heartbeat.running, heartbeat.intervals) == (1000.5, True, {"w": 0.125})
    assert heartbeat.faults == {"w": "the sensor reports a failure"}
    with Store(database) as store:
        assert [row[0] for row in samples(store)] == [1000, 1000.125, 1000.625, 1000.75]
        noted = [(event.kind, event.time) for event in store.events() if event.subject == "w"]
    assert noted == [("fault", 1000.25), ("fault-cleared", 1000.625)]


async def test_the_heart_beats_without_readings(plan, database):
    async with Recorder(plan, database, SteppedClock(0.0), asyncio.Event()), asyncio.timeout(30):
        with Store(database) as store:
            beats = set()
            while len(beats) < 3:
                beats.add(Heartbeat.read(store).wall_time)
                await asyncio.sleep(0.05)
            assert not samples(store)


async def test_a_failed_commit_keeps_its_readings_and_acknowledges_nothing(plan, database):
    acknowledged = []
    with Store(database, create=True) as store, Store(database) as other:
        store.connection.execute("PRAGMA busy_timeout = 0")
        journal = Journal(store, SystemClock(), Cadence(plan))
        journal.add([Reading("w", 1.0, 2.0, "m")], lambda: acknowledged.append(samples(other)))
        other.connection.execute("BEGIN IMMEDIATE")
        with pytest.raises(sqlite3.OperationalError):
            await journal.commit()
        assert not acknowledged
        other.connection.execute("ROLLBACK")
        await journal.commit()
    assert acknowledged == [[(1.0, "w", 2.0, "m")]]


async def test_a_second_recorder_is_refused(plan, database):
    async with Recorder(plan, database, SystemClock(), asyncio.Event()):
        with pytest.raises(InputError, match="already has a recorder"):
            await asyncio.to_thread(record, plan, database, duration=0)
        assert database.exists()


def test_a_missing_port_is_named_and_leaves_no_database(plan_for, database, tmp_path):
    with pytest.raises(InputError, match=r'sensor "w": port .*ttyUSB9 does not exist'):
        record(plan_for(tmp_path / "ttyUSB9"), database)
    assert not database.exists()


def test_a_failed_start_leaves_an_earlier_recording_alone(plan_for, database, tmp_path):
    with Store(database, create=True) as store:
        store.write([Reading("w", 1.0, 2.0, "m")])
    with pytest.raises(InputError):
        record(plan_for(tmp_path / "ttyUSB9"), database)
    with Store(database) as store:
        assert len(samples(store)) == 1


def test_a_missing_folder(plan_for, tmp_path):
    with pytest.raises(InputError, match="folder that can be written"):
        record(plan_for(tmp_path / "port"), tmp_path / "nowhere" / "test.db")


def test_a_plan_without_sensors(database):
    with pytest.raises(InputError, match="no sensors"):
        record(parse_plan('kind = "slug"\nwells = [{ name = "W", role = "control" }]'), database)


async def test_a_plan_read_wholly_by_hand_has_only_a_heartbeat(database):
    plan = parse_plan(
        """kind = "slug"
        wells = [{ name = "W", role = "control" }]
        sensors = [{ name = "tape", well = "W", measures = "depth_to_water", by_hand = true }]"""
    )
    async with Recorder(plan, database, SystemClock(), asyncio.Event()):
        with Store(database) as store:
            beat = Heartbeat.read(store)
    assert (beat.alive, beat.faults, beat.intervals) == (True, {}, {})
    assert beat.free_space > 0
    with Store(database) as store:
        assert [event.kind for event in store.events()] == ["recorder-start", "recorder-stop"]


async def test_what_a_locked_database_refuses_at_the_end_is_taken_in_later(
    plan, database, monkeypatch
):
    monkeypatch.setattr("daq.recorder.recorder._LOCK_PATIENCE", 0.0)
    clock = SteppedClock(1000.0)
    recorder = await Recorder(plan, database, clock, asyncio.Event()).__aenter__()
    with Store(database) as other:
        await asyncio.to_thread(other.connection.execute, "BEGIN IMMEDIATE")
        await clock.advance_to(1000.5)
        with pytest.raises(InputError, match=r"locked.*The last 5 readings are in .*\.jsonl"):
            await recorder.__aexit__()
        assert not samples(other)
    async with Recorder(plan, database, clock, asyncio.Event()):
        pass
    with Store(database) as store:
        assert [row[0] for row in samples(store)] == [1000 + n / 8 for n in range(5)]
    assert not list(database.parent.glob("*.jsonl"))


async def test_after_a_power_failure_a_missing_port_is_waited_for(plan_for, transducer, database):
    async with serve_on_socket(Bus({1: transducer})) as port:
        plan = plan_for(port)
    with Store(database, create=True) as store:
        store.save_plan(plan, 0.0)
        store.write(status=Heartbeat(0.0, 0.0, 1).as_status())
        async with Recorder(plan, database, SystemClock(), asyncio.Event()):
            assert "w" in Heartbeat.read(store).faults
            async with serve_on_socket(Bus({1: transducer}), int(port.rpartition(":")[2])):
                await until(lambda: samples(store))


def test_the_recorder_loads_neither_scipy_nor_pandas(database):
    code = (
        "import sys, tui.cli, daq.recorder.__main__, daq.store\n"
        "daq.store.Store(sys.argv[1], create=True).close()\n"
        "print(*{'scipy', 'pandas'} & set(sys.modules))\n"
        "import pandas"
    )
    done = subprocess.run([sys.executable, "-c", code, database], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, "")

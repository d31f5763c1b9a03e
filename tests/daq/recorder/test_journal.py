import asyncio
from contextlib import asynccontextmanager
from types import SimpleNamespace

import pytest

from daq.drivers import Cadence
from daq.plan import parse_plan
from daq.recorder.journal import Journal
from daq.store import Event, Heartbeat, Reading, Store
from daq.store.spare import write_spare
from simulators.clock import SteppedClock
from tests.running import until

PLAN = parse_plan(
    """kind = "slug"
    wells = [{ name = "W", role = "control" }]
    sensors = [{ name = "w", well = "W", profile = "keller-series-30", port = "COM3" }]"""
)


@pytest.fixture
def store(database):
    with Store(database, create=True, patience=0) as store:
        write_spare(database, None)
        yield store


@pytest.fixture
def other(store):
    with Store(store.path) as other:
        yield other


@asynccontextmanager
async def kept(store, cadence=None, **options):
    journal = Journal(store, SteppedClock(1000.0), cadence or Cadence(PLAN), **options)
    await journal.commit()
    keeping = asyncio.create_task(journal.keep(asyncio.Event()))
    try:
        yield journal
    finally:
        journal.end()
        await keeping


@pytest.mark.parametrize("cause", ["full", "locked"])
async def test_an_unwritable_database_raises_the_alarm_and_is_caught_up(store, other, cause):
    said = []
    async with kept(store, alarm=said.append, limit=20_000) as journal:
        if cause == "full":
            store.connection.execute("PRAGMA max_page_count = 1")
        else:
            other.connection.execute("BEGIN IMMEDIATE")
        for time in range(30_000):
            journal.add([Reading("w", time, 1.0, "m")])
        await until(lambda: Heartbeat.read(other).trouble)
        beat = Heartbeat.read(other)
        assert cause in beat.trouble and cause in said[0]
        assert beat.held <= 20_000 and beat.held + beat.dropped == 30_000
        assert f"{beat.dropped} readings have been dropped" in said[1]
        store.connection.execute("PRAGMA max_page_count = 1000000")
        other.connection.rollback()
        await until(lambda: other.events() and other.events()[-1].kind == "fault-cleared")
    assert Heartbeat.read(other).trouble is None
    assert other.connection.execute("SELECT count(*) FROM samples").fetchone() == (beat.held,)
    assert [e.value for e in other.events() if e.kind == "dropped"] == [beat.dropped]
    assert "written again" in said[-1]


async def test_a_disk_that_is_nearly_full_is_announced_once(store, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=50_000_000))
    said = []
    async with kept(store, alarm=said.append) as journal:
        await journal.commit()
    assert said == ["The disk has 50 MB left. Free some."]
    assert Heartbeat.read(store).free_space == 50_000_000


async def test_an_operators_mark_speeds_up_the_readings(store, other):
    cadence = Cadence(PLAN)
    async with kept(store, cadence):
        assert cadence.interval(PLAN.sensors[0], 1000.0) > 0
        other.write(events=[Event(985.0, "slug", by_operator=True)])
        await until(lambda: cadence.interval(PLAN.sensors[0], 1000.0) == 0)


async def test_neither_odd_text_nor_a_failed_acknowledgement_holds_up_the_rest(store):
    acknowledged = []
    async with kept(store) as journal:
        journal.add([Reading("w", 1.0, None, "m", "\ud800")], lambda: 1 / 0)
        journal.add([Reading("w", 2.0, 1.0, "m")], lambda: acknowledged.append(2))
        await journal.commit()
    assert (acknowledged, store.latest("w").time) == ([2], 2.0)

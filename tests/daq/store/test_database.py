import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from analysis.errors import InputError
from daq.plan import parse_plan
from daq.recorder import record
from daq.store import Event, Reading, Store

PLAN = parse_plan(
    """kind = "slug"
    wells = [{ name = "W", role = "control" }]
    sensors = [{ name = "tape", well = "W", measures = "depth_to_water", by_hand = true }]"""
)


def pull_the_plug(source, target, log_size=None):
    """Copy an open database as a power failure would leave it."""
    shutil.copy(source, target)
    Path(f"{target}-wal").write_bytes(Path(f"{source}-wal").read_bytes()[:log_size])


@pytest.mark.parametrize("crashed", [False, True])
def test_a_newer_database_is_refused_untouched(tmp_path, crashed):
    path = tmp_path / "new #1%.db"
    with Store(tmp_path / "source.db" if crashed else path, create=True) as store:
        store.connection.execute("PRAGMA user_version = 99")
        if crashed:
            pull_the_plug(store.path, path)
    files = [path, Path(f"{path}-wal")]
    before = [file.exists() and file.read_bytes() for file in files]
    for attempt in (lambda: Store(path), lambda: record(PLAN, path, duration=0)):
        with pytest.raises(InputError, match="newer Headwatch"):
            attempt()
    assert [file.exists() and file.read_bytes() for file in files] == before


def test_a_log_torn_anywhere_keeps_every_whole_commit(tmp_path):
    source, ends = tmp_path / "source.db", []
    with Store(source, create=True) as store:
        for time in range(5):
            store.write([Reading(sensor, time, 1.0, "m") for sensor in "ab"])
            ends.append(Path(f"{source}-wal").stat().st_size)
        for size in [*range(0, ends[-1], 4999), *ends]:
            path = tmp_path / f"{size}.db"
            pull_the_plug(source, path, size)
            with Store(path, create=True) as torn:
                [count] = torn.connection.execute("SELECT count(*) FROM samples").fetchone()
            assert count == 2 * sum(end <= size for end in ends)


def test_another_programs_database_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "other.db")) as connection:
        connection.execute("CREATE TABLE recipes (name)")
    with pytest.raises(InputError, match="not a Headwatch database"):
        Store(tmp_path / "other.db", create=True)


def test_events_are_fetched_once_however_often_they_are_asked_for(tmp_path):
    fetched = []
    with Store(tmp_path / "t.db", create=True) as writer, Store(writer.path) as reader:
        reader.connection.row_factory = lambda _, row: fetched.append(row) or row
        writer.write(events=[Event(time, "fault") for time in range(1000)])
        before = reader.events()
        assert reader.events() is before
        writer.enter(Event(-5.0, "slug", by_operator=True))
        assert reader.events() == (*before, Event(-5.0, "slug", by_operator=True, id=1001))
        assert (len(before), len(fetched), writer.last_event_id()) == (1000, 1001, 1001)


def test_an_event_that_is_rolled_back_is_forgotten(tmp_path):
    with Store(tmp_path / "t.db", create=True) as store:
        with pytest.raises(sqlite3.OperationalError), store.transaction():
            store.log([Event(1.0, "slug")])
            assert len(store.events()) == 1
            store.connection.execute("SELECT * FROM nowhere")
        store.enter(Event(2.0, "note"))
        assert [event.kind for event in store.events()] == ["note"]

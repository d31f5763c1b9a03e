"""One SQLite file that holds a whole test."""

import json
import math
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

from analysis.errors import InputError
from daq.plan import Plan, parse_plan
from daq.store.rows import Event, Reading
from daq.store.schema import APPLICATION_ID, FORMAT_VERSION, migrate


def is_database(path: Path) -> bool:
    """Whether a file begins as SQLite databases do."""
    try:
        with path.open("rb") as file:
            return file.read(16) == b"SQLite format 3\0"
    except OSError:
        return False


def _storable(text: str) -> str:
    """Half a character, quoted from an instrument, would make the whole transaction fail."""
    return text.encode(errors="replace").decode()


class Store:
    """A connection to a test's database, for one thread at a time.

    Readings and events are only ever added. Each write is one durable transaction.
    """

    def __init__(self, path: str | Path, *, create: bool = False, patience: float = 5.0) -> None:
        """`patience` is how many seconds a write waits for a lock."""
        self.path = Path(path)
        if not create and not self.path.exists():
            raise InputError(f"{path} does not exist. Check the name and the folder.")
        try:
            self.connection = sqlite3.connect(
                self.path, timeout=patience, isolation_level=None, check_same_thread=False
            )
        except sqlite3.Error as error:
            raise InputError(
                f"{path} cannot be opened ({error}). Name a file in a folder that can be written."
            ) from None
        try:
            self._prepare(create)
        except BaseException:
            self.close()
            raise
        self._sensor_ids: dict[str, int] = {}

    def _prepare(self, create: bool) -> None:
        try:
            # Closing a connection that can write would fold a crashed program's log into the file.
            if Path(f"{self.path.resolve()}-wal").exists():
                address = f"file:{quote(str(self.path))}?mode=ro"
                with closing(sqlite3.connect(address, uri=True)) as looking:
                    self._version(looking, create)
            version = self._version(self.connection, create)
            self.connection.execute("PRAGMA synchronous = FULL")
            self.connection.execute("PRAGMA fullfsync = ON")  # macOS flushes no further without
            if version < FORMAT_VERSION:
                self.connection.execute("PRAGMA journal_mode = WAL")
                migrate(self.connection)
        except sqlite3.Error as error:
            raise InputError(
                f"{self.path} cannot be used as a database ({error}). "
                "Check the name, and that its folder can be written."
            ) from None

    def _version(self, connection: sqlite3.Connection, create: bool) -> int:
        owner, version, tables = connection.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master WHERE name NOT LIKE '%sqlite_%')"
            " FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if owner != APPLICATION_ID and (tables or not create):
            raise InputError(f"{self.path} is not a Headwatch database. Name another file.")
        if version > FORMAT_VERSION:
            raise InputError(
                f"{self.path} was written by a newer Headwatch (format {version}). "
                "Upgrade Headwatch to open it. The file has not been touched."
            )
        return int(version)

    def close(self) -> None:
        self.connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """Read the database as it stands now, whatever is written meanwhile."""
        self.connection.execute("BEGIN")
        try:
            yield
        finally:
            self.connection.rollback()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.connection.execute("BEGIN IMMEDIATE")
        try:
            yield
            self.connection.execute("COMMIT")
        except BaseException:
            self._sensor_ids.clear()
            self.connection.rollback()
            raise

    def save_plan(self, plan: Plan, time: float) -> None:
        """Store the plan, unless it is the one stored last."""
        path = str(plan.path.resolve())
        with self.transaction():
            if self._latest_plan() != (plan.text, path):
                self.connection.execute(
                    "INSERT INTO plans (time, path, text) VALUES (?, ?, ?)", (time, path, plan.text)
                )

    def _latest_plan(self) -> tuple[str, str] | None:
        row = self.connection.execute("SELECT text, path FROM plans ORDER BY id DESC").fetchone()
        return (row[0], row[1]) if row else None

    def plan_text(self) -> str | None:
        stored = self._latest_plan()
        return stored[0] if stored else None

    def plan(self) -> Plan:
        """The plan stored last."""
        stored = self._latest_plan()
        if stored is None:
            raise InputError(f"{self.path} holds no plan yet. Start the recorder on it first.")
        return parse_plan(*stored)

    def write(
        self,
        readings: Iterable[Reading] = (),
        events: Iterable[Event] = (),
        status: dict[str, Any] | None = None,
    ) -> int:
        """Commit readings, events and status together, and count the readings that were new.

        A reading whose sensor already has one at that time is a repeat, and is passed over.
        """
        with self.transaction():
            rows = [self._row(reading) for reading in readings]
            added = self.connection.executemany(
                "INSERT OR IGNORE INTO readings (sensor, time, value, unit, fault)"
                " VALUES (?, ?, ?, ?, ?)",
                rows,
            ).rowcount
            self.log(events)
            self.connection.executemany(
                "INSERT OR REPLACE INTO status VALUES (?, ?)",
                [(key, json.dumps(value)) for key, value in (status or {}).items()],
            )
        return added

    def enter(self, event: Event, read_by: tuple[str, str] | None = None) -> None:
        """Commit one event. If it is a hand reading, `read_by` is its sensor and its unit."""
        with self.transaction():
            self.log([event])
            if read_by:
                self.connection.execute(
                    "INSERT INTO by_hand VALUES (last_insert_rowid(), ?, ?)", read_by
                )

    def log(self, events: Iterable[Event]) -> None:
        """Add events, as part of a transaction that has begun."""
        self.connection.executemany(
            "INSERT INTO events (time, kind, subject, value, until, text, by_operator)"
            " VALUES (?, ?, ?, ?, ?, ?, ?)",
            [
                (e.time, e.kind, e.subject, e.value, e.until, _storable(e.text), e.by_operator)
                for e in events
            ],
        )

    def _row(self, reading: Reading) -> tuple[int, float, float | None, str, str | None]:
        sensor, time, value, unit, fault = reading
        if sensor not in self._sensor_ids:
            self.connection.execute("INSERT OR IGNORE INTO sensors (name) VALUES (?)", (sensor,))
            found = self.connection.execute("SELECT id FROM sensors WHERE name = ?", (sensor,))
            self._sensor_ids[sensor] = found.fetchone()[0]
        if fault is None and (value is None or not math.isfinite(value)):
            fault = "not a number"
        return self._sensor_ids[sensor], time, value, unit, fault and _storable(fault)

    def latest(self, sensor: str, until: float = math.inf) -> Reading | None:
        """A sensor's last good reading, of those that the recorder took."""
        row = self.connection.execute(
            "SELECT time, value, unit FROM readings"
            " WHERE sensor = (SELECT id FROM sensors WHERE name = ?)"
            " AND time <= ? AND fault IS NULL ORDER BY time DESC LIMIT 1",
            (sensor, until),
        ).fetchone()
        return Reading(sensor, *row) if row else None

    def readings(self, sensor: str) -> Iterator[Reading]:
        """All that the recorder took from a sensor, good or not, in order of time."""
        rows = self.connection.execute(
            "SELECT time, value, unit, fault FROM readings"
            " WHERE sensor = (SELECT id FROM sensors WHERE name = ?) ORDER BY time",
            (sensor,),
        )
        return (Reading(sensor, *row) for row in rows)

    def last_heard(self, sensor: str) -> float:
        """The time of a sensor's last reading, good or not; minus infinity before its first."""
        [time] = self.connection.execute(
            "SELECT max(time) FROM readings WHERE sensor = (SELECT id FROM sensors WHERE name = ?)",
            (sensor,),
        ).fetchone()
        return -math.inf if time is None else float(time)

    def sensors(self) -> list[str]:
        """The names of the sensors that have readings."""
        return [name for [name] in self.connection.execute("SELECT name FROM sensors ORDER BY id")]

    def is_blank(self) -> bool:
        """Whether nothing has been read or marked yet."""
        return not self.sensors() and not any(event.by_operator for event in self.events())

    def events(self, after: int = 0) -> list[Event]:
        """The events whose id is above `after`, in the order of entry."""
        rows = self.connection.execute(
            "SELECT time, kind, subject, value, until, text, by_operator, id"
            " FROM events WHERE id > ? ORDER BY id",
            (after,),
        )
        return [Event(*row[:6], by_operator=bool(row[6]), id=row[7]) for row in rows]  # type: ignore[misc]

    def status(self, key: str) -> Any:
        """The value last written under a status key, or None."""
        row = self.connection.execute("SELECT value FROM status WHERE key = ?", (key,)).fetchone()
        return json.loads(row[0]) if row else None

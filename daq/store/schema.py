"""The database's tables. A released migration is never edited; a change is a new one."""

import sqlite3
import sys

APPLICATION_ID = 0x48445754  # "HDWT"
FORMAT_VERSION = 1

_FIRST_FORMAT = (
    """CREATE TABLE plans (
        id INTEGER PRIMARY KEY, time REAL NOT NULL, path TEXT NOT NULL, text TEXT NOT NULL)""",
    "CREATE TABLE sensors (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE)",
    # `fault` is NULL for a good reading, and otherwise says why the value is not to be trusted.
    """CREATE TABLE readings (
        id INTEGER PRIMARY KEY, sensor INTEGER NOT NULL REFERENCES sensors, time REAL NOT NULL,
        value REAL, unit TEXT NOT NULL, fault TEXT)""",
    "CREATE UNIQUE INDEX readings_by_time ON readings (sensor, time)",
    """CREATE TABLE events (
        id INTEGER PRIMARY KEY, time REAL NOT NULL, kind TEXT NOT NULL, subject TEXT,
        value REAL, until REAL, text TEXT NOT NULL, by_operator INTEGER NOT NULL)""",
    "CREATE TABLE status (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
    # A file's readings lie apart, so that they never displace the recorder's and can be withdrawn.
    """CREATE TABLE imports (
        id INTEGER PRIMARY KEY, file TEXT NOT NULL, sensor TEXT NOT NULL, well TEXT,
        measures TEXT NOT NULL, unit TEXT NOT NULL, absolute INTEGER, fills INTEGER NOT NULL,
        sign REAL NOT NULL, shift REAL NOT NULL, count INTEGER NOT NULL, used INTEGER NOT NULL)""",
    """CREATE TABLE imported (
        source INTEGER NOT NULL REFERENCES imports, time REAL NOT NULL, value REAL NOT NULL,
        PRIMARY KEY (source, time)) WITHOUT ROWID""",
    # A hand reading is an event, so that it can be undone. This names the sensor it stands under.
    """CREATE TABLE by_hand (
        event INTEGER PRIMARY KEY REFERENCES events, sensor TEXT NOT NULL, unit TEXT NOT NULL)""",
    """CREATE VIEW samples AS
        SELECT time, sensors.name AS sensor, value, unit
        FROM readings JOIN sensors ON sensors.id = readings.sensor WHERE fault IS NULL
        UNION ALL
        SELECT time, sensor, sign * value + shift, unit
        FROM imports JOIN imported ON imported.source = imports.id WHERE used
        UNION ALL
        SELECT time, sensor, value, unit FROM by_hand JOIN events ON events.id = by_hand.event
        WHERE id NOT IN (SELECT value FROM events WHERE kind = 'undo')""",
)


def migrate(connection: sqlite3.Connection) -> None:
    """Bring a database to the present format, each step in one transaction."""
    # sqlite-utils loads pandas if it can, which would double the recorder's memory.
    hidden = "pandas" not in sys.modules
    if hidden:
        sys.modules["pandas"] = None  # type: ignore[assignment]
    try:
        from sqlite_utils import Database, Migrations
    finally:
        if hidden:
            del sys.modules["pandas"]

    migrations = Migrations("headwatch")

    @migrations()
    def first_format(db: Database) -> None:
        for statement in _FIRST_FORMAT:
            db.execute(statement)
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        db.execute("PRAGMA user_version = 1")

    migrations.apply(Database(connection))

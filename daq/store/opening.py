"""Recognising a test's database, and opening it without harm to any other file."""

import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

from analysis.errors import InputError
from daq.store.errors import unopenable
from daq.store.schema import APPLICATION_ID, FORMAT_VERSION, migrate


def is_database(path: Path) -> bool:
    """Whether a file begins as SQLite databases do."""
    try:
        with path.open("rb") as file:
            return file.read(16) == b"SQLite format 3\0"
    except OSError:
        return False


def connect(path: Path, *, create: bool, patience: float) -> sqlite3.Connection:
    """A connection whose commits are durable, to a database in the present format."""
    if not create and not path.exists():
        raise InputError(f"{path} does not exist. Check the name and the folder.")
    try:
        connection = sqlite3.connect(
            path, timeout=patience, isolation_level=None, check_same_thread=False
        )
    except sqlite3.Error as error:
        raise unopenable(path, error) from None
    try:
        _prepare(connection, path, create)
    except BaseException:
        connection.close()
        raise
    return connection


def _prepare(connection: sqlite3.Connection, path: Path, create: bool) -> None:
    try:
        # Closing a connection that can write would fold a crashed program's log into the file.
        if Path(f"{path.resolve()}-wal").exists():
            with closing(sqlite3.connect(f"file:{quote(str(path))}?mode=ro", uri=True)) as looking:
                _version(looking, path, create)
        version = _version(connection, path, create)
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA fullfsync = ON")  # macOS flushes no further without
        if version < FORMAT_VERSION:
            connection.execute("PRAGMA journal_mode = WAL")
            migrate(connection)
    except sqlite3.Error as error:
        raise InputError(
            f"{path} cannot be used as a database ({error}). "
            "Check the name, and that its folder can be written."
        ) from None


def _version(connection: sqlite3.Connection, path: Path, create: bool) -> int:
    owner, version, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master WHERE name NOT LIKE '%sqlite_%')"
        " FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if owner != APPLICATION_ID and (tables or not create):
        raise InputError(f"{path} is not a Headwatch database. Name another file.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} was written by a newer Headwatch (format {version}). "
            "Upgrade Headwatch to open it. The file has not been touched."
        )
    return int(version)

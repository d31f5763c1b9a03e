"""One recorder to a database.

A heartbeat outlives a killed recorder by seconds; a file lock does not. SQLite's works on every
system, so it is taken on an empty file beside the database.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from analysis.errors import InputError
from daq.store.errors import unopenable


class AlreadyRecording(InputError):
    pass


def _lock_file(database: Path) -> Path:
    return Path(f"{database.resolve()}-lock")


@contextmanager
def sole_recorder(database: Path, patience: float = 1.0) -> Iterator[None]:
    """Hold the right to record, waiting `patience` seconds for someone who is only looking."""
    connection = None
    try:
        connection = sqlite3.connect(_lock_file(database), timeout=patience, isolation_level=None)
        connection.execute("PRAGMA journal_mode = OFF")
        connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        if connection:
            connection.close()
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise AlreadyRecording(
                f"{database} already has a recorder. Watch that one, or name another file."
            ) from None
        raise unopenable(database, error) from None
    with closing(connection):
        yield


def is_recording(database: Path) -> bool:
    if not _lock_file(database).exists():
        return False
    try:
        with sole_recorder(database, patience=0.1):
            return False
    except AlreadyRecording:
        return True

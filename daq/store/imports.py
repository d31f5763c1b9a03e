"""Readings that came from a file, and not through the recorder."""

import math
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from time import sleep
from typing import NamedTuple

from analysis.errors import InputError
from analysis.preparation.sources import Quantity
from daq.store.database import Store
from daq.store.errors import CURE
from daq.store.rows import Event

_BATCH = 20_000
_PAUSE = 0.03  # a recorder that waits for the lock looks again within this time


class Import(NamedTuple):
    """A file's values are kept in SI as read. `sign * value + shift` is in the sensor's terms."""

    file: str
    sensor: str
    well: str | None
    measures: Quantity
    unit: str
    absolute: bool | None
    fills: bool  # whether it joins readings that the recorder took
    sign: float
    shift: float
    rows: int
    id: int = 0


def imports_in_use(store: Store) -> list[Import]:
    rows = store.connection.execute(
        "SELECT file, sensor, well, measures, unit, absolute, fills, sign, shift, count, id"
        " FROM imports WHERE used ORDER BY id"
    )
    return [
        one._replace(absolute=None if one.absolute is None else bool(one.absolute))
        for one in map(Import._make, rows)
    ]


def imported_readings(
    store: Store, source: Import, start: float = -math.inf, end: float = math.inf
) -> Iterator[tuple[float, float]]:
    """Times and values as the file had them, from `start` up to but excluding `end`."""
    return store.connection.execute(
        "SELECT time, value FROM imported WHERE source = ? AND time >= ? AND time < ?"
        " ORDER BY time",
        (source.id, start, end),
    )


def add_import(
    store: Store,
    source: Import,
    readings: Iterator[tuple[float, float]],
    event: Event,
    beside: Sequence[Import],
) -> None:
    """Write in short transactions, so that a recorder never waits long; then use all at once.

    `beside` are the imports that the readings were compared with.
    """
    connection = store.connection
    with _writing(store):
        number = connection.execute(
            "INSERT INTO imports VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 0)", source[:-1]
        ).lastrowid
    while batch := [(number, *reading) for reading in islice(readings, _BATCH)]:
        with _writing(store):
            connection.executemany("INSERT INTO imported VALUES (?, ?, ?)", batch)
        sleep(_PAUSE)
    with _writing(store):
        if imports_in_use(store) != list(beside):
            raise InputError(f"{store.path} took another import meanwhile. Run this one again.")
        connection.execute("UPDATE imports SET used = 1 WHERE id = ?", (number,))
        store.log([event])


def withdraw_imports(store: Store, sources: Sequence[Import], events: Sequence[Event]) -> None:
    """The readings stay in the database, unused."""
    with _writing(store):
        store.connection.executemany(
            "UPDATE imports SET used = 0 WHERE id = ?", [(source.id,) for source in sources]
        )
        store.log(events)


@contextmanager
def _writing(store: Store) -> Iterator[None]:
    try:
        with store.transaction():
            yield
    except sqlite3.Error as error:
        raise InputError(
            f"{store.path} cannot be written ({error}), so the test is as it was. {CURE}"
        ) from None

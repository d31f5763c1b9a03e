"""From a wall clock to UTC."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from analysis.arrays import Array
from analysis.errors import InputError
from daq.readers.contents import EPOCH

_QUARTER = 900.0  # clocks change on a quarter of an hour


def parse_zone(name: str) -> tzinfo:
    if name.strip().upper() in ("UTC", "GMT", "Z"):
        return UTC
    if match := re.fullmatch(r"(?i)(?:UTC|GMT)? ?([-+−])([01]?\d)(?::?([0-5]\d))?", name.strip()):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(offset if match[1] == "+" else -offset)
    try:
        if name != "localtime":
            return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        pass
    raise InputError(f'"{name}" is not a time zone. Write "UTC", "+02:00" or "Europe/Brussels".')


def to_utc(wall: Array, zone: tzinfo) -> Array:
    """The hour that autumn repeats is told apart by the clock's step back."""
    if (fixed := zone.utcoffset(None)) is not None:
        return wall - fixed.total_seconds()
    quarters, which = np.unique(wall // _QUARTER, return_inverse=True)
    moments = [EPOCH + timedelta(seconds=quarter * _QUARTER) for quarter in quarters.tolist()]
    first, second = (
        np.array([zone.utcoffset(m.replace(fold=fold)) for m in moments], "m8[s]").astype(float)
        for fold in (0, 1)
    )
    offset: Array = first[which]
    twice = np.flatnonzero((first > second)[which])
    for rows in np.split(twice, np.flatnonzero(np.diff(twice) > 1) + 1):
        steps = np.diff(wall[rows])
        back = np.flatnonzero(steps <= 0 if len(rows) == 2 else steps < 0)
        if len(back):
            later = rows[back[0] + 1 :]
            offset[later] = second[which[later]]
    return wall - offset

"""What a reader is told, and what it finds."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Literal

from analysis.numerics.arrays import Array, Indices
from analysis.preparation.sources import Quantity

EPOCH = datetime(1970, 1, 1)
DAY = 86400.0

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal[".", ","]


@dataclass(frozen=True)
class Hints:
    """What a file may leave unsaid, by the plan's keys."""

    sheet: str | None = None
    time_column: str | int | None = None
    time_unit: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    has_date: bool = False  # the plan gives `date`, so times with colons are times of day


@dataclass(frozen=True)
class Column:
    """A column of numbers in the file's own unit, with NaN where a row has none."""

    name: str
    unit: str | None
    values: Array
    position: int  # from 1
    heading: str
    measures: Quantity | None = None
    absolute: bool | None = None
    doubt: str | None = None  # why the values must not be used, and the cure
    secondary: bool = False  # the logger has a better column for the same water


@dataclass(frozen=True)
class Times:
    """Each row's time in seconds. At least one of `clock` and `elapsed` is there."""

    clock: Array | None = None  # as the logger's clock wrote it, from its 1970
    dated: bool = True  # if not, `clock` counts from the midnight before the first row
    utc_offset: Array | float | None = None  # where the file states it
    zone_name: str | None = None  # in the header's words, even if they give no offset
    elapsed: Array | None = None
    since: Literal["start", "stop"] | None = None  # of the test, where the heading says so


@dataclass(frozen=True)
class Contents:
    """A file's rows that have a time, in the file's order."""

    times: Times
    columns: tuple[Column, ...]
    row_numbers: Indices  # as an editor or a spreadsheet shows them
    preamble: tuple[str, ...] = ()  # the lines above the headings
    notes: tuple[str, ...] = ()
    format: str = ""

    @property
    def rows(self) -> int:
        return len(self.row_numbers)

    @property
    def period(self) -> tuple[datetime, datetime] | None:
        """The first and the last row's date and time, as written."""
        return self.period_from(EPOCH.date()) if self.times.dated else None

    def period_from(self, day: date) -> tuple[datetime, datetime] | None:
        """The same, for a clock that counts from that day's midnight."""
        clock, zero = self.times.clock, datetime.combine(day, time())
        if clock is None:
            return None
        first, last = (zero + timedelta(seconds=round(float(t), 4)) for t in clock[[0, -1]])
        return first, last


def listed(rows: Indices) -> str:
    """A few row numbers, for a message."""
    shown = ", ".join(map(str, rows[:5]))
    return f"row {shown}" if len(rows) == 1 else f"rows {shown}{', …' * (len(rows) > 5)}"


def skipped(rows: Indices, reason: str) -> list[str]:
    """A note on rows that were passed over, if any were."""
    count = f"{len(rows)} row{'s' * (len(rows) > 1)}"
    return [f"skipped {count} {reason} ({listed(rows)})."] if len(rows) else []

"""The tolerant table reader that every format rests on."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from analysis.errors import InputError
from analysis.numerics.arrays import Array, Indices, Mask
from daq.readers.contents import Column, Contents, Hints, Times, listed, skipped
from daq.readers.headings import parse_heading
from daq.readers.tables.cells import Body, read_body
from daq.readers.tables.layout import SPACES, Layout, find_layout, split
from daq.readers.tables.numbers import decimal_marks, parse_numbers
from daq.readers.tables.timing import find_times

_NO_READING = (-999, -9999, -99999, -999999, -999.9, -999.99, -9999.9, -9999.99)
_WRAPPED = re.compile(r'(?<![^,;\t\n])"[^",;\t\n][^"\n]*(?:\n[^"\n]*){1,4}"(?![^,;\t\n])')
_ROW = re.compile(r'[\s"]*\d')
_ALIKE = 20  # rows that it takes to show a habit
_LONGEST_SHEET = 2_000_000


def read_table(
    text: str,
    hints: Hints,
    *,
    headings: Sequence[str] | None = None,
    first_row: int = 1,
    by_logger: bool = False,
) -> Contents:
    """The table in a text. A format that knows the headings gives them, and the rows alone."""
    notes: list[str] = []
    text = _without_cut_line(_unwrapped(text), by_logger, notes)
    layout = find_layout(text, headings)
    body = read_body(text, layout, hints.decimal)
    first = first_row + layout.first_line
    columns = _columns(layout, body, hints)
    times, used = find_times(layout, body, columns, hints, notes)
    times, timed = _usable(times)
    numbers = np.arange(first, first + len(timed))
    if (misfit := timed & body.misfit).sum() * 5 > timed.sum():
        raise InputError(
            f"the cells of {listed(numbers[misfit])} do not line up with the headings. Head every "
            "column, and separate the columns by semicolons if the numbers hold commas."
        )
    values = [column for k, column in columns.items() if k not in used]
    keep = timed & ~misfit
    if not keep.any() or not values:
        raise InputError("no row has both a time and a value. Check the file and time_column.")
    untimed = ~timed & ~body.blank
    _refuse_second_table(text, layout, np.flatnonzero(untimed[: np.flatnonzero(keep)[-1]]))
    notes += skipped(numbers[untimed], "without a readable time")
    notes += skipped(numbers[misfit], "whose cells do not line up with the headings")
    rows = slice(None) if keep.all() else keep

    def kept(array: Array | None) -> Array | None:
        return None if array is None else array[rows]

    offset = times.utc_offset
    return Contents(
        replace(
            times,
            clock=kept(times.clock),
            elapsed=kept(times.elapsed),
            utc_offset=kept(offset) if isinstance(offset, np.ndarray) else offset,
        ),
        tuple(replace(column, values=_readings(column.values[rows])) for column in values),
        numbers[rows],
        layout.preamble,
        tuple(notes),
    )


def _unwrapped(text: str) -> str:
    """With the line breaks inside a spreadsheet's cells turned to spaces."""
    if len(text) > _LONGEST_SHEET or '"' not in text:
        return text
    return _WRAPPED.sub(lambda cell: cell[0].replace("\n", " "), text)


def _without_cut_line(text: str, by_logger: bool, notes: list[str]) -> str:
    """A last line that breaks off within a number would pass for another number."""
    if text.endswith("\n"):
        return text
    *lines, last = text[-8000:].split("\n")[-_ALIKE - 1 :]
    lines = list(takewhile(_ROW.match, reversed(lines)))
    enough = len(lines) >= (1 if by_logger else _ALIKE)
    if not (enough and _ROW.match(last) and _falls_short(last, lines)):
        return text
    notes.append(f'skipped the last row ("{last[:60]}"), as the file seems cut off there.')
    return text[: -len(last)]


def _falls_short(last: str, lines: list[str]) -> bool:
    """Whether a line lacks cells or decimals that all those before it have."""
    if re.search(r"\d\.$", last) and not any(line.endswith(".") for line in lines):
        return True
    if last.count('"') % 2:
        return True
    delimiter = next((one for one in "\t;" if one in lines[-1]), ",")
    if last.count(delimiter) < min(line.rstrip(delimiter).count(delimiter) for line in lines):
        return True
    endings = {re.sub(r"\d", "0", m[0]) if (m := re.search(r"[.,]\d+$", x)) else "" for x in lines}
    if len(lines) < _ALIKE or len(endings) > 1 or "" in endings:
        return False
    marks = min(len(re.findall(r"[.,;\t]", line)) for line in lines)
    whole = re.sub(r"\d", "0", last).endswith(endings.pop())
    return not whole or len(re.findall(r"[.,;\t]", last)) < marks


def _columns(layout: Layout, body: Body, hints: Hints) -> dict[int, Column]:
    numeric = [k for k, kind in enumerate(layout.kinds) if kind in ("number", "")]
    marks = {k: decimal_marks(body.columns[k]) for k in numeric}
    shown: set[str] = set().union(*marks.values())
    found = {}
    for k in numeric:
        heading, pieces = layout.headings[k], body.columns[k]
        own = {str(hints.decimal)} if hints.decimal else marks[k]
        # With no sign either way, semicolons between the columns leave the comma for decimals.
        others = shown or ({",", "."} if layout.delimiter == ";" else set())
        numbers = parse_numbers(pieces, heading.unit, own, others)
        pieces.clear()
        if not np.isnan(numbers.values).all():
            name, text = (words or f"column {k + 1}" for words in (heading.name, heading.text))
            found[k] = Column(
                *(name, numbers.unit, numbers.values, k + 1, text),
                measures=heading.measures,
                absolute=heading.absolute,
                doubt=numbers.doubt,
            )
    return found


def _usable(times: Times) -> tuple[Times, Mask]:
    """Of a clock and an elapsed time, one that leaves rows out gives way to one that does not."""
    if times.clock is None or times.elapsed is None:
        only = times.elapsed if times.clock is None else times.clock
        assert only is not None
        return times, ~np.isnan(only)
    by_clock, by_count = ~np.isnan(times.clock), ~np.isnan(times.elapsed)
    if np.array_equal(by_clock, by_count):
        return times, by_clock
    if by_clock.sum() > by_count.sum() and times.dated:
        return replace(times, elapsed=None), by_clock
    return replace(times, clock=None, utc_offset=None), by_count


def _readings(values: Array) -> Array:
    suspects = np.flatnonzero(values <= max(_NO_READING))
    values[suspects[np.isin(values[suspects], _NO_READING)]] = np.nan
    return values


def _refuse_second_table(text: str, layout: Layout, passed: Indices) -> None:
    """Rows under other headings may have other units or another meaning."""
    if not len(passed) or len(text) > _LONGEST_SHEET:
        return
    lines = text.split("\n")[layout.first_line :]
    known = " ".join(heading.words for heading in layout.headings).split()
    for line in (lines[k].strip() for k in passed[:1000]):
        spaced = layout.delimiter == SPACES
        cells = re.split(r"\s{2,}|(?<=[)\]]) ", line) if spaced else split(line, layout.delimiter)
        headings = [parse_heading(cell[:200]) for cell in cells if cell]
        is_header = any(h.is_time for h in headings) and any(
            h.dimension and h.measures and not re.search(r"\d \w+$", h.text) for h in headings
        )
        if is_header and any(word not in known for h in headings for word in h.words.split()):
            raise InputError(
                f'a second table begins at "{line[:60]}". Keep each table in a file of its own.'
            )

"""A table's rows as columns. Tidy stretches go through a compiled parser, the rest line by line."""

from dataclasses import dataclass
from io import BytesIO
from itertools import zip_longest
from typing import cast

import numpy as np

from analysis.numerics.arrays import Mask
from daq.readers.tables.layout import SPACES, Layout, kind_of, split
from daq.readers.tables.numbers import Piece, decimal_marks
from daq.readers.tables.shapes import Cells

_FIRST_LETTERS = 20_000
_BLOCK_LETTERS = 200_000
_BULK_LETTERS = 2_000_000
_BULK_FROM = 4_000_000
_WIDEST = 48


@dataclass(frozen=True)
class Body:
    """One entry for each line below the headings."""

    columns: list[list[Piece]]
    blank: Mask
    misfit: Mask  # too many or too few cells to say which column each is in

    def text(self, column: int) -> Cells:
        return cast(Cells, np.concatenate(self.columns[column]))


def read_body(text: str, layout: Layout, decimal: str | None) -> Body:
    columns: list[list[Piece]] = [[] for _ in layout.kinds]
    blanks, misfits = [], []
    marks: set[str] | None = None
    start = 0
    for _ in range(layout.first_line):
        start = text.index("\n", start) + 1
    bulk_from = 0 if len(text) > _BULK_FROM and _suits_bulk(layout) else len(text)
    while start < len(text):
        tidy = None
        if marks is not None and len(marks) < 2 and start >= bulk_from:
            block = _block(text, start, _BULK_LETTERS)
            tidy = _bulk(block, layout, "," if "," in marks else ".")
            bulk_from = 0 if tidy else start + len(block)
        if not tidy:
            # The first block stays text, to show which decimal mark the file uses.
            block = _block(text, start, _FIRST_LETTERS if marks is None else _BLOCK_LETTERS)
            tidy = None if marks is None else _tidy(block, layout, marks)
        start += len(block) + 1
        if tidy:
            pieces, blank = tidy, np.zeros(len(tidy[0]), bool)
            misfit = blank
        else:
            pieces, blank, misfit = _untidy(block.split("\n"), layout)
        if marks is None:
            numeric = (p for p, kind in zip(pieces, layout.kinds, strict=True) if kind == "number")
            marks = {decimal} if decimal else set().union(*(decimal_marks([p]) for p in numeric))
        for column, piece in zip(columns, pieces, strict=True):
            column.append(piece)
        blanks.append(blank)
        misfits.append(misfit)
    return Body(columns, np.concatenate(blanks), np.concatenate(misfits))


def _block(text: str, start: int, size: int) -> str:
    end = text.find("\n", start + size)
    return text[start : len(text) - text.endswith("\n") if end < 0 else end]


def _suits_bulk(layout: Layout) -> bool:
    # Between spaces, only a number in the last column shows that no cell is missing.
    checked = layout.kinds[-1:] if layout.delimiter == SPACES else layout.kinds
    return "number" in checked and layout.headed in (0, len(layout.kinds))


def _bulk(block: str, layout: Layout, mark: str) -> list[Piece] | None:
    """pandas reads four times as fast as numpy, once its import is paid for."""
    import pandas

    if mark == layout.delimiter or not _is_plain(block, layout):
        return None
    types = ["f8" if kind == "number" else f"S{_WIDEST}" for kind in layout.kinds]
    try:
        table = pandas.read_csv(
            BytesIO(block.encode()),
            sep=r"\s+" if layout.delimiter == SPACES else layout.delimiter,
            decimal=mark,
            header=None,
            dtype=dict(enumerate(types)),
            na_filter=False,
            skip_blank_lines=False,
        )
    except ValueError:
        return None
    if table.shape != (block.count("\n") + 1, len(types)):
        return None
    return [_compact(np.asarray(table[k], kind)) for k, kind in enumerate(types)]


def _is_plain(block: str, layout: Layout) -> bool:
    """Between spaces, AM and PM would count as cells."""
    return block.isascii() and not (layout.delimiter == SPACES and "m" in block.lower())


def _tidy(block: str, layout: Layout, marks: set[str]) -> list[Piece] | None:
    spaced = layout.delimiter == SPACES
    if not _is_plain(block, layout) or not block.strip():
        return None
    floats = "," not in marks
    if marks == {","} and layout.delimiter != "," and "." not in block:
        block, floats = block.replace(",", "."), True
    lines = block.split("\n")
    kinds = layout.kinds[: len(split(lines[0], layout.delimiter))]
    if _overflows(split(lines[0], layout.delimiter), layout) or _is_short(len(kinds), layout):
        return None
    if any(kind != "number" for kind in kinds[layout.headed or len(kinds) :]) and any(
        _overflows(split(line, layout.delimiter), layout)
        for line in lines
        if not line.endswith(layout.delimiter * (len(kinds) - layout.headed))
    ):
        return None
    for number in ("f8", f"S{_WIDEST}")[not floats :]:
        types = [("", number if kind == "number" else f"S{_WIDEST}") for kind in kinds]
        delimiter = None if spaced else layout.delimiter
        try:
            table = np.loadtxt(lines, types, None, delimiter, quotechar='"', ndmin=1)
        except ValueError:
            continue
        if len(table) != len(lines):
            return None
        pieces = [_compact(table[name]) for name in table.dtype.names or ()]
        return pieces + [np.zeros(len(lines), "S1")] * (len(layout.kinds) - len(kinds))
    return None


def _compact(piece: Piece) -> Piece:
    if piece.dtype.kind == "f":
        return piece.copy()
    return piece.astype(f"S{max(np.strings.str_len(cast(Cells, piece)).max(), 1)}")


def _untidy(lines: list[str], layout: Layout) -> tuple[list[Piece], Mask, Mask]:
    rows = [split(line, layout.delimiter) for line in lines]
    width = len(layout.kinds)
    pieces: list[Piece] = [
        np.array([cell.encode()[:_WIDEST] for cell in column], "S")
        for column in zip_longest(*(row[:width] for row in rows), fillvalue="")
    ]
    pieces += [np.zeros(len(rows), "S1")] * (width - len(pieces))
    blank = np.array([not any(row) for row in rows])
    misfit = np.array([_overflows(row, layout) or _is_short(len(row), layout) for row in rows])
    return pieces, blank, misfit & ~blank


def _overflows(row: list[str], layout: Layout) -> bool:
    """Whether a comma or a space inside a number may have split it in two."""
    width = layout.headed or len(layout.kinds)
    return (
        len(row) > width
        and layout.delimiter in (",", SPACES)
        and (
            row[width].isdigit()
            or bool(row[width - 1].isdigit() and kind_of(row[width]) == "number")
        )
    )


def _is_short(cells: int, layout: Layout) -> bool:
    """Between spaces, an empty cell leaves no trace and the later ones move left."""
    return layout.delimiter == SPACES and "number" in layout.kinds[cells : layout.headed or None]

"""Tables as CSV or as a workbook, in which text stays text."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

Cell = str | float | datetime | None
Row = tuple[Cell, ...]

MOST_ROWS = 1_048_576  # in a sheet, with its headings
_LONGEST_TEXT = 32_767
# Where the separator is a semicolon or a tab, a spreadsheet begins a cell there too.
_FORMULA = re.compile(r'(^|[;\t\r\n])(?=[\s"]*[-=+@])')
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: tuple[str, ...]
    rows: Iterator[Row]


def write_csv(sheet: Sheet, path: Path) -> None:
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(sheet.headings)
        writer.writerows(map(_for_csv, row) for row in sheet.rows)


def _for_csv(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return _FORMULA.sub(r"\1'", cell)
    if isinstance(cell, datetime):
        return cell.isoformat(timespec="microseconds")
    return _finite(cell)


def _finite(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None


def write_workbook(sheets: Iterable[Sheet], path: Path) -> None:
    """A table that is too long for one sheet goes on in "name 2", "name 3" and so on."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def for_workbook(page: Any, cell: Cell) -> Any:
        if isinstance(cell, datetime):
            return cell.replace(tzinfo=None)
        if not isinstance(cell, str):
            return _finite(cell)
        text = _NOT_IN_XML.sub(" ", cell)[:_LONGEST_TEXT]
        if not text.startswith(("=", "#", "+", "-", "@")):
            return text
        kept = WriteOnlyCell(page, text)
        kept.data_type, kept.quotePrefix = "s", True  # the prefix keeps it text when it is edited
        return kept

    book = Workbook(write_only=True)
    for sheet in sheets:
        for number in count(1):
            first = list(islice(sheet.rows, 1))
            if number > 1 and not first:
                break
            page = book.create_sheet(sheet.name if number == 1 else f"{sheet.name} {number}")
            page.freeze_panes = "A2"
            for column in range(1, len(sheet.headings) + 1):
                page.column_dimensions[get_column_letter(column)].width = 20
            page.append(sheet.headings)
            for row in chain(first, islice(sheet.rows, MOST_ROWS - 2)):
                page.append([for_workbook(page, cell) for cell in row])
    book.save(path)

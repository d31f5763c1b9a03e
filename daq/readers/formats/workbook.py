"""A field sheet in an .xlsx workbook."""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from datetime import datetime, time, timedelta
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile
from zlib import error as ZlibError

from analysis.errors import InputError
from daq.readers.contents import Contents, Hints
from daq.readers.format import ENTITIES, Format, Source
from daq.readers.tables.layout import find_layout
from daq.readers.tables.reading import read_table
from daq.system.text import MAXIMUM_BYTES

_MOST_PACKED = 100  # a real sheet packs ten to twenty times
_MOST_ROWS = 1_048_576
_MOST_CELLS = 50_000_000
_WIDEST = 1024
_PROLOGUE_BYTES = 65_536


def _read(source: Source, hints: Hints) -> Contents:
    try:
        sheets = _sheets(source, hints.sheet)
    except InputError:
        raise
    except (
        BadZipFile,
        ZlibError,
        ParseError,
        KeyError,
        OSError,
        ValueError,
        EOFError,
        RuntimeError,
    ):
        raise InputError(
            "it is cut off, or not a workbook. Save it again as .xlsx or CSV."
        ) from None
    filled = [name for name, text in sheets.items() if _holds_readings(text)]
    if len(filled) > 1:
        choices = ", ".join(f'"{name}"' for name in filled)
        raise InputError(
            f"{len(filled)} sheets hold readings. Give sheet, choosing from: {choices}."
        )
    return read_table(sheets[filled[0]] if filled else "", hints)


def _sheets(source: Source, wanted: str | None) -> dict[str, str]:
    from openpyxl import load_workbook

    with ZipFile(source.path) as archive:
        _refuse_bombs(archive)
    # The warnings are about styles and extensions, which have no bearing on the values.
    with (
        warnings.catch_warnings(action="ignore"),
        source.path.open("rb") as file,
        closing(load_workbook(file, read_only=True, data_only=True)) as book,
    ):
        found = {}
        for sheet in book.worksheets:
            if wanted is None or sheet.title.strip().casefold() == wanted.strip().casefold():
                sheet.reset_dimensions()  # some programs state too few rows
                found[sheet.title] = "".join(_lines(sheet.iter_rows(values_only=True)))
        if not found:
            choices = ", ".join(f'"{name}"' for name in book.sheetnames)
            raise InputError(f'it has no sheet "{wanted}". Give sheet as one of: {choices}.')
        return found


def _refuse_bombs(archive: ZipFile) -> None:
    parts = archive.infolist()
    size, packed = sum(p.file_size for p in parts), sum(p.compress_size for p in parts)
    if size > min(MAXIMUM_BYTES, 10_000_000 + _MOST_PACKED * packed):
        raise InputError(f"it unpacks to {size / 1e6:,.0f} MB. Save the readings as CSV.")
    for part in (part for part in parts if not part.filename.endswith(".svg")):
        with archive.open(part) as stream:
            start = stream.read(_PROLOGUE_BYTES).replace(b"\0", b"")  # it may be UTF-16
        # Entities come before the first element, so a part that puts that off is refused too.
        markup = re.match(
            rb"(?s)[\x80-\xff]*(?:\s|<\?.*?\?>|<!--.*?-->)*+(<!DOCTYPE|<!--|<\?|\Z)", start
        )
        if markup and (markup[1] or part.file_size > _PROLOGUE_BYTES):
            raise InputError(ENTITIES)


def _lines(rows: Iterable[Sequence[object]]) -> Iterator[str]:
    cells = 0
    for number, row in enumerate(rows, 1):
        cells += len(row)
        if number > _MOST_ROWS or cells > _MOST_CELLS:
            raise InputError("it has a sheet that is too large. Save the readings as CSV.")
        yield "\t".join(map(_text, row[:_WIDEST])) + "\n"


def _holds_readings(text: str) -> bool:
    try:
        find_layout(text)
    except InputError:
        return False
    return True


def _text(value: object) -> str:
    if isinstance(value, datetime | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from being taken for thousands beside text such as "0,5".
        return f"{value:.4f}" if value == round(value, 3) else f"{value:.15g}"
    return "" if value is None else " ".join(str(value).replace('"', "'").split())


FORMAT = Format("xlsx", lambda source: source.start.startswith(b"PK\x03\x04"), _read)

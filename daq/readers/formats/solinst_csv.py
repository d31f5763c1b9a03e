"""Solinst's CSV export, which states each channel's unit above the table."""

import re
from dataclasses import replace
from itertools import pairwise

from daq.readers.contents import Column, Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.loggers.solinst import describe
from daq.readers.tables.reading import read_table

_PADDING = ' \t,;"'
_SERIAL = re.compile(r"(?i)\D{0,20}s[eé]ri\D{0,20}")
_UNIT = re.compile(r"(?i)(?:unit\w*|unid\w+|einheit|eenheid)\s*(?::|$|[,;\t])[\s,;]*(.*)")


def _lines(text: str) -> list[str]:
    """Without the padding that a spreadsheet adds on saving."""
    return [bare for line in text.split("\n") if (bare := line.strip(_PADDING))]


def _recognises(source: Source) -> bool:
    lines = _lines(source.head)[:40]
    return any(
        _SERIAL.fullmatch(label) and number.isdigit() for label, number in pairwise(lines[:6])
    ) and any(_UNIT.fullmatch(line) for line in lines)


def _read(source: Source, hints: Hints) -> Contents:
    contents = read_table(source.text(), hints, by_logger=True)
    header = "\n".join(contents.preamble)
    lines = _lines(header)
    units = {
        lines[k - 1].casefold(): unit[1] or "".join(lines[k + 1 : k + 2])
        for k, line in enumerate(lines)
        if k and (unit := _UNIT.fullmatch(line))
    }
    # The older layout numbers its rows in a first column without a heading.
    columns = (_with_unit(c, units) for c in contents.columns if c.heading != "column 1")
    return describe(replace(contents, columns=tuple(columns)), source.path.name + header)


def _with_unit(column: Column, units: dict[str, str]) -> Column:
    if unit := units.get(column.heading.casefold()):
        return replace(column, name=column.heading, unit=unit)
    return column


FORMAT = Format("solinst-csv", _recognises, _read)

"""Campbell Scientific's TOA5: a line on the station, then rows of names, units and processing."""

import re
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from daq.readers.choice import WATER
from daq.readers.contents import Column, Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.loggers.report import cells_of, divide, read_below

_STATION = re.compile(r'(?m)(?:^|[,;\t])[ "]*TOA5"? *(?:[,;\t]|$)')
_ROW = re.compile(r'(?m)^[ ",;\t]*-?\d|\d:\d\d\b')
_OUT_OF_RANGE = (-7999, -6999, 7999)


def _recognises(source: Source) -> bool:
    return bool(_STATION.search(source.head[:2000]))


def _read(source: Source, hints: Hints) -> Contents:
    titles, rest = divide(source.text(), _STATION)
    header, table = divide(rest, _ROW)
    del rest
    lines = [cells_of(line) for line in header.split("\n") if re.search(r"\w", line)]
    top = next((k for k, cells in enumerate(lines) if "TIMESTAMP" in map(str.upper, cells)), 1)
    names, units, processes = [*lines[top : top + 3], [], [], []][:3]
    fields = list(zip_longest(names, units, processes, fillvalue=""))
    headings = [f"{name} ({unit})" if unit else name for name, unit, _ in fields]
    if hints.time_column is None and "TS" in units:
        # A maximum may have a time of its own.
        hints = replace(hints, time_column=units.index("TS") + 1)
    contents = read_below(titles + header, table, hints, headings=headings)

    def described(column: Column) -> Column:
        if column.position > len(fields):
            return column
        name, unit, process = fields[column.position - 1]
        column.values[np.isin(column.values, _OUT_OF_RANGE) & (unit != "RN")] = np.nan
        averaged = process == "Avg" and name.replace("_Avg", "") in set(names) - {name}
        return replace(
            column,
            name=name,
            unit=unit or column.unit,
            measures=None if process == "Std" else column.measures,
            secondary=column.measures in WATER and (averaged or process in ("Min", "Max")),
        )

    return replace(contents, columns=tuple(map(described, contents.columns)))


FORMAT = Format("toa5", _recognises, _read)

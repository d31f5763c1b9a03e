"""What VuSitu's two formats share: properties as "name = value", then the table."""

import re
from collections.abc import Mapping
from dataclasses import replace

from daq.readers.contents import Column, Contents, Hints
from daq.readers.loggers.in_situ import describe_troll
from daq.readers.loggers.report import read_below, setting
from daq.readers.zones import on_zone


def read_report(
    header: str, table: str, hints: Hints, names: Mapping[int, str] | None = None
) -> Contents:
    contents = read_below(header, table, hints, stated_rows=setting(header, "Readings"))
    if offset := re.match(r"([-+]?)(\d\d?:\d\d)", setting(header, "Time Offset")):
        contents = on_zone(contents, f"UTC{offset[1] or '+'}{offset[2]}")
    contents = replace(contents, columns=tuple(map(_named, contents.columns)))
    return describe_troll(contents, header, names)


def _named(column: Column) -> Column:
    """The last bracket but the serial number holds the unit, and the name may have its own."""
    match = re.fullmatch(r"(.+) \(([^()]*[^\d()][^()]*)\)(?: \(\d+\))?", column.heading)
    return replace(column, name=match[1], unit=match[2]) if match else column

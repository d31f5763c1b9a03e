"""In-Situ's Win-Situ 5 export: properties, a table of notes, then the readings."""

import re
from dataclasses import replace

from daq.readers.contents import Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.headings import dimension_of
from daq.readers.loggers.in_situ import describe_troll, with_date_order
from daq.readers.loggers.report import divide, read_below, setting
from daq.readers.zones import on_zone

# The notes are headed "Date and Time" too, but have no unit in brackets.
_HEADINGS = re.compile(
    r'(?im)^(?=.*\(.+\))(?:.*[,;\t])?[ "]*(?:dat|fecha)\w* \w+ \w+[ "]*(?:[,;\t]|  |$)'
)


def _recognises(source: Source) -> bool:
    return bool(
        re.search(r"(?i)(win.?situ|baro.?merge)\w*\.exe|Log File Properties", source.head)
        or (re.search(r"SN#:", source.head) and _HEADINGS.search(source.head))
    )


def _read(source: Source, hints: Hints) -> Contents:
    header, table = divide(source.text(), _HEADINGS)
    stated = setting(header, "Record Count")
    contents = read_below(header, table, with_date_order(hints, header), stated_rows=stated)
    columns = (
        replace(column, unit="s") if _is_seconds(column.name, column.unit) else column
        for column in contents.columns
    )
    contents = on_zone(replace(contents, columns=tuple(columns)), setting(header, "Time Zone"))
    return describe_troll(contents, header)


def _is_seconds(name: str, unit: str | None) -> bool:
    return dimension_of(unit) == "time" and name.lower().startswith("sec")


FORMAT = Format("win-situ", _recognises, _read)

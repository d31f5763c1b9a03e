"""Seametrics' (formerly INW's) Aqua4Plus export: calibration, statistics, then numbered rows."""

import re
from dataclasses import replace

from daq.readers.contents import Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.loggers.meanings import Meaning, as_barometer, describe, of_transducer
from daq.readers.loggers.report import cells_of, divide, read_below, setting

_HEADINGS = re.compile(r'(?im)^(?=.*\(.+\))(?:.*[,;\t])?[ "]*Date ?/? ?Time\b')
_MAKE = re.compile(
    r"(?i)Aqua4Plus|Sensor/Session|Advanced Calibration Data|Sensor ?Type\W+([PC]T2X|\w+SCOUT)"
)


def _recognises(source: Source) -> bool:
    head = source.head
    return bool(_MAKE.search(head) and re.search(r"(?i)Sensor ?(SN|Type|Name)|Cal Date", head))


def _read(source: Source, hints: Hints) -> Contents:
    header, table = divide(source.text(), _HEADINGS)
    contents = read_below(header, table, hints, stated_rows=setting(header, "# ?Records"))
    columns = (c for c in contents.columns if not re.match(r"(?i)rec(ord)?\b", c.name))
    contents = replace(contents, columns=tuple(columns))
    if re.match(r"(?i)baro|.*\bBV\b", setting(header, "Sensor ?Type")):
        return as_barometer(contents)
    sensor = re.search(r"(?i)psi([ag])", setting(header, "Sensor Range"))
    absolute = sensor[1] in "aA" if sensor else None
    if re.search(r"(?i)baro\w* compensat", header):
        absolute = False
    meanings = of_transducer(absolute)
    if _is_inverted(header):
        meanings = (Meaning(r"^(pressure|level)$", "depth_to_water", absolute), *meanings)
    return describe(contents, meanings)


def _is_inverted(header: str) -> bool:
    """A field calibration with a negative slope turns the pressure into a depth to water."""
    rows = re.findall(r'(?im)^[ ",;\t]*(?:Pressure|Level) ?\(.*', header)
    slopes = ([cell for cell in cells_of(row) if cell][2:3] for row in rows)
    return any(slope and slope[0].startswith("-") for slope in slopes)


FORMAT = Format("aqua4plus", _recognises, _read)

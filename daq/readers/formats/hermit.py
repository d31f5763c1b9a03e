"""In-Situ's older report, from a Hermit or from a TROLL through Win-Situ 4."""

import re
from dataclasses import replace

from analysis.errors import InputError
from analysis.preparation.sources import Quantity
from daq.readers.contents import Column, Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.headings import HEADS, dimension_of
from daq.readers.in_situ import with_date_order
from daq.readers.layout import find_layout
from daq.readers.report import CUT_OFF, cells_of, divide, read_below, setting

_CHANNEL = re.compile(r"(?i)Chan ?\[(\d+)\]")
_SECTION = re.compile(r"(?is)Channel number ?\[(\d+)\](.*?)(?=Channel number|\Z)")
_ROW = re.compile(r'(?m)^[ "]*\d')


def _recognises(source: Source) -> bool:
    return bool(_SECTION.search(source.head) and re.search("(?i)In-Situ", source.head))


def _read(source: Source, hints: Hints) -> Contents:
    settings, rest = divide(source.text(), _CHANNEL)
    top, table = divide(rest, _ROW)
    numbers = _CHANNEL.findall(top)
    lines = [line for line in top.split("\n") if re.search(r"\w", line)]
    if len(lines) < 2:
        raise InputError(CUT_OFF)
    elapsed = re.findall(r"(?i)\bET ?\(\w+\)", lines[1])
    units = _last_cells(lines[1], len(numbers))
    if len(units) < len(numbers):
        raise InputError("its units do not line up with its channels. Export it again.")
    channels = [f"Chan[{n}] ({unit})" for n, unit in zip(numbers, units, strict=True)]
    clock = [kind for kind in find_layout(table, ()).kinds if kind in ("date", "clock", "stamp")]
    headings = [*["Date", "Time"][2 - len(clock) :], *elapsed, *channels]
    contents = read_below(
        settings + top,
        table,
        with_date_order(hints, settings),
        headings=headings,
        stated_rows=setting(settings, "TOTAL DATA SAMPLES"),
    )
    sections = dict(_SECTION.findall(settings))
    # A crew may write the wells' names above the channels.
    labels = _last_cells(settings.removesuffix("\n").rpartition("\n")[2], len(numbers))
    wells = dict(zip(numbers, labels, strict=True)) if len(labels) == len(numbers) > 1 else {}
    from_start = bool(re.search("(?i)logarithmic", settings))

    def described(column: Column) -> Column:
        channel = _CHANNEL.match(column.name)
        if not channel or dimension_of(column.unit) not in HEADS:
            return column
        section = sections.get(channel[1], "")
        label = wells.get(channel[1]) or setting(section, "Channel name")
        sensor = re.search(r"(?i)psi([ag])", section)
        return replace(
            column,
            heading=f"{label} {column.heading}".strip(),
            measures=_measures(section, from_start),
            absolute=sensor[1] in "aA" if sensor else None,
        )

    return replace(contents, columns=tuple(map(described, contents.columns)))


def _last_cells(line: str, count: int) -> list[str]:
    return [cell for cell in cells_of(line) if cell][-count:]


def _measures(section: str, from_start: bool) -> Quantity | None:
    if re.search("(?i)baro", setting(section, "Measurement type")):
        return "barometer"
    if not re.match("(?i)toc|top", setting(section, "Mode")):
        return "level" if section else None
    zeroed = re.match(r"0([.,]0+)?(?![.\d]|,\d)", setting(section, "User-defined reference"))
    at_start = re.search("(?i)start", setting(section, "Referenced on"))
    # A logarithmic test is started with the pump; a linear one may run long before it.
    return "drawdown" if zeroed and at_start and from_start else "depth_to_water"


FORMAT = Format("hermit", _recognises, _read)

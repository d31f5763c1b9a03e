"""In-Situ's older report, from a Hermit or from a TROLL through Win-Situ 4."""

import re
from dataclasses import replace
from itertools import zip_longest

from analysis.errors import InputError
from analysis.preparation.sources import Quantity
from daq.readers.contents import Column, Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.headings import HEADS, dimension_of
from daq.readers.loggers.in_situ import with_date_order
from daq.readers.loggers.report import CUT_OFF, divide, read_below, setting
from daq.readers.tables.layout import SPACES, Layout, find_layout, split

_CHANNEL = re.compile(r"(?i)Chan ?\[(\d+)\]")
_SECTION = re.compile(r"(?is)Channel number ?\[(\d+)\](.*?)(?=Channel number|\Z)")
_ROW = re.compile(r'(?m)^[ ",;\t]*-?\d')


def _recognises(source: Source) -> bool:
    return bool(_SECTION.search(source.head) and re.search("(?i)In-Situ", source.head))


def _read(source: Source, hints: Hints) -> Contents:
    settings, rest = divide(source.text(), _CHANNEL)
    top, table = divide(rest, _ROW)
    del rest
    headings, wells = _headings(settings, top, find_layout(table, ()))
    contents = read_below(
        settings + top,
        table,
        with_date_order(hints, settings),
        headings=headings,
        stated_rows=setting(settings, "TOTAL DATA SAMPLES"),
    )
    sections = dict(_SECTION.findall(settings))
    from_start = bool(re.search("(?i)logarithmic", settings))

    def described(column: Column) -> Column:
        channel = _CHANNEL.match(column.name)
        if not channel or dimension_of(column.unit) not in HEADS:
            return column
        section = sections.get(channel[1], "")
        label = wells.get(column.position) or setting(section, "Channel name")
        sensor = re.search(r"(?i)psi([ag])", section)
        return replace(
            column,
            heading=f"{label} {column.heading}".strip(),
            measures=_measures(section, from_start),
            absolute=sensor[1] in "aA" if sensor else None,
        )

    return replace(contents, columns=tuple(map(described, contents.columns)))


def _headings(settings: str, top: str, layout: Layout) -> tuple[list[str], dict[int, str]]:
    """Each column's heading, and by position the wells' names that a crew wrote above them."""
    lines = [line for line in top.split("\n") if re.search(r"\w", line)]
    if len(lines) < 2:
        raise InputError(CUT_OFF)
    above = settings.removesuffix("\n").rpartition("\n")[2]
    labels, channels, units = (split(line, layout.delimiter) for line in (above, *lines[:2]))
    if layout.delimiter == SPACES or (layout.delimiter == "\t" and len(channels) != len(units)):
        # These are aligned for the eye, so the channels are counted from the right.
        labels, channels = [], [match[0] for match in _CHANNEL.finditer(lines[0])]
        width = max(k for k, kind in enumerate(layout.kinds, 1) if kind)
        units = re.split(r"\s{2,}|\t|(?<=\)) ", lines[1].strip())[-len(channels) :]
        elapsed = re.findall(r"(?i)\bET ?\(\w+\)", lines[1])
        clock = ["Date", "Time"][: sum(kind in ("date", "clock", "stamp") for kind in layout.kinds)]
        units = [*clock, *elapsed, *units]
        channels = [""] * (len(clock) + len(elapsed)) + channels
        if not len(units) == len(channels) == width:
            raise InputError("its channels do not line up with its columns. Export it again.")
    pairs = zip_longest(channels, units, fillvalue="")
    headings = [f"{name} ({unit})" if _CHANNEL.match(name) else unit for name, unit in pairs]
    return headings, dict(enumerate(labels, 1)) if len(labels) == len(channels) else {}


def _measures(section: str, from_start: bool) -> Quantity | None:
    if re.search("(?i)baro", setting(section, "Measurement type")):
        return "barometer"
    mode = setting(section, "Mode")
    if not re.match("(?i)toc|top", mode):
        is_raw = section and not mode and "reference" not in section.lower()
        return "level" if is_raw or re.match("(?i)surface", mode) else None
    zeroed = re.match(r"0([.,]0+)?(?![.\d]|,\d)", setting(section, "User-defined reference"))
    at_start = re.search("(?i)start", setting(section, "Referenced on"))
    # A logarithmic test is started with the pump; a linear one may run long before it.
    return "drawdown" if zeroed and at_start and from_start else "depth_to_water"


FORMAT = Format("hermit", _recognises, _read)

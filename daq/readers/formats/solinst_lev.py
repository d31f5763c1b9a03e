"""Solinst's .lev: sections of settings, then rows between spaces."""

import re
from dataclasses import replace

from analysis.errors import InputError
from daq.readers.contents import Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.solinst import describe
from daq.readers.table import read_table

_DATA = re.compile(r"(?im)^ *\[Data\] *\n(?:\s*(\d+) *\n)?")
_CHANNEL = re.compile(r"(?ims)^ *\[Channel (\d+)[^\]]*\](.*?)(?=^ *\[|\Z)")


def _recognises(source: Source) -> bool:
    # A Van Essen Diver's file begins with the same line.
    return bool(_CHANNEL.search(source.head)) and bool(
        re.search(r"(?im)^ *(\[Instrument info|Instrument type *=.*(leve|baro)logger)", source.head)
    )


def _read(source: Source, hints: Hints) -> Contents:
    text = source.text()
    data = _DATA.search(text)
    if data is None:
        raise InputError("it is cut off before its readings. Copy it or download the logger again.")
    header = text[: data.end()]
    # The later sections describe the readings; the earlier, the logger's settings at download.
    channels = {int(number): section for number, section in _CHANNEL.findall(header)}
    headings = ["Date", "Time", *(_heading(k, channels[k]) for k in sorted(channels))]
    end = text.rfind("END OF DATA", data.end())
    rows = text[data.end() : end if end >= 0 else None]
    contents = read_table(rows, hints, headings=headings, first_row=header.count("\n") + 1)
    if end < 0 and contents.rows < int(data[1] or 0):
        note = f"it is cut off, and holds {contents.rows} of its {data[1]} rows."
        contents = replace(contents, notes=(*contents.notes, note))
    return describe(contents, source.path.name + header, _setting(header, "Instrument type"))


def _setting(section: str, key: str) -> str:
    match = re.search(rf"(?im)^ *{key} *=(.*)", section)
    return match[1].strip() if match else ""


def _heading(number: int, section: str) -> str:
    name = _setting(section, "Identification") or f"Channel {number}"
    # Early versions state the unit only after a setting's value.
    value = _setting(section, "(?:Reference(?: level)?|Offset|Range)")
    unit = _setting(section, "Unit") or value.lstrip("-+0123456789., ")
    return f"{name} ({unit})" if unit else name


FORMAT = Format("solinst-lev", _recognises, _read)

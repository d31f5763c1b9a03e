"""Van Essen's Diver: .mon and .csv, which differ in their rows alone."""

import re

from daq.readers.contents import Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.loggers.meanings import Meaning, as_barometer, describe
from daq.readers.loggers.report import setting
from daq.readers.loggers.sections import CHANNEL, is_solinst, read_sections
from daq.readers.zones import on_zone


def _recognises(source: Source) -> bool:
    return bool(CHANNEL.search(source.head)) and not is_solinst(source.head)


def _read(source: Source, hints: Hints) -> Contents:
    header, contents = read_sections(source.text(), hints)
    # The zone is kept as the "Instrument number", and the later one is that of the readings.
    if zones := re.findall(r"= *(UTC(?:[-+][\d:.]+)?)(?![\w-])", header):
        contents = on_zone(contents, zones[-1])
    if re.search(r"(?i)= *baro\W?diver *=", header):
        return as_barometer(contents)
    # Every Diver is sealed. The status "Do" says that compensation is still to be done.
    raw = bool(re.match(r"(?i)do\b|not appl|$", setting(header, r"COMP\. ?STATUS")))
    meanings = (
        Meaning(r"\b(toc|top|casing|depth|below)\b", None),  # the sign depends on the export
        Meaning(r"^(water|wasser|hauteur|columna)|\bwc\b", "level", absolute=False),
        Meaning(r"^(pres|druc?k)", "level", absolute=raw or None),
        Meaning(r"^(level|nive|pegel)", "level", absolute=raw),
    )
    return describe(contents, meanings)


FORMAT = Format("diver", _recognises, _read)

"""Solinst's .lev: sections of settings, then rows between spaces."""

from daq.readers.contents import Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.loggers.report import setting
from daq.readers.loggers.sections import CHANNEL, is_solinst, read_sections
from daq.readers.loggers.solinst import describe


def _recognises(source: Source) -> bool:
    return bool(CHANNEL.search(source.head)) and is_solinst(source.head)


def _read(source: Source, hints: Hints) -> Contents:
    header, contents = read_sections(source.text(), hints)
    return describe(contents, source.path.name + header, setting(header, "Instrument type"))


FORMAT = Format("solinst-lev", _recognises, _read)

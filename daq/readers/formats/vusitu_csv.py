"""In-Situ's VuSitu export as CSV."""

import re

from daq.readers.contents import Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.loggers.report import divide
from daq.readers.loggers.vusitu import read_report

# Each heading ends in its unit and its sensor's serial number.
_HEADINGS = re.compile(r'(?im)\) \(\d{4,}\)"?(?:[,;\t]|$)|^"?Date[ /]?Time"?[,;\t].*\(')
_PROPERTY = re.compile(r'(?im)^"?(?:Device (?:Model|SN) =|Location Properties)')
_NOTES = re.compile(r'\n"?Log Notes')


def _recognises(source: Source) -> bool:
    head = source.head
    return not head.lstrip().startswith("<") and bool(
        _PROPERTY.search(head) or re.search(r'\) \(\d{6,}\)"?[,;\t]', head)
    )


def _read(source: Source, hints: Hints) -> Contents:
    header, table = divide(source.text(), _HEADINGS)
    if notes := _NOTES.search(table):
        table = table[: notes.start() + 1]
    return read_report(header, table, hints)


FORMAT = Format("vusitu-csv", _recognises, _read)

"""In-Situ's VuSitu report, a web page. Only its table is read, and no script is run."""

import re
from html import unescape

from analysis.errors import InputError
from daq.readers.contents import Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.loggers.report import CUT_OFF
from daq.readers.loggers.vusitu import read_report

_ROW = re.compile(r"(?is)<tr\b([^<>]*)>(.*?)(</tr>|(?=<tr\b)|</table>|\Z)")
_CELL = re.compile(r"(?i)<t[dh]\b([^<>]*)>")
_TAG = re.compile(r"<[^<>]*>")
# The attributes are the same in every language.
_PARAMETERS = {"2": "pressure", "3": "depth", "4": "depth to water", "5": "elevation", "16": "baro"}
_PROPERTIES = {"TimeOffset": "Time Offset", "Readings": "Readings", "Model": "Device Model"}


def _recognises(source: Source) -> bool:
    head = source.head.lstrip()
    return head.startswith("<") and bool(re.search(r"\bisi-(report|group|data|csv)", head))


def _read(source: Source, hints: Hints) -> Contents:
    header, rows, names = [], [], {}
    for row in _ROW.finditer(source.text()):
        if not row[3] and row.end() == len(row.string):
            break  # cut off within the row
        kind = _attribute(row[1], "class").split()
        parts = _CELL.split(row[2])[1:]
        cells = [" ".join(unescape(_TAG.sub("", cell)).split()) for cell in parts[1::2]]
        if "data" in kind or "dataHeader" in kind:
            rows.append("\t".join(cells) + "\n")
        if "dataHeader" in kind:
            codes = enumerate((_attribute(tag, "isi-parameter-type") for tag in parts[::2]), 1)
            names = {at: _PARAMETERS.get(code, "other") for at, code in codes if code}
        elif "sectionMember" in kind and cells and not rows:
            label, _, value = cells[0].partition("=")
            known = _PROPERTIES.get(_attribute(parts[0], "isi-property"), label)
            header.append(f"{known}={value}\n")
    if len(rows) < 2:
        raise InputError(CUT_OFF)
    return read_report("".join(header), "".join(rows), hints, names)


def _attribute(tag: str, name: str) -> str:
    match = re.search(rf"""\b{name}=["']?([^"']*)""", tag)
    return match[1] if match else ""


FORMAT = Format("vusitu-html", _recognises, _read)

"""Keller's text export, whose channels have the same short names in every language."""

import re
from dataclasses import replace

from daq.readers.contents import Column, Contents, Hints
from daq.readers.format import Format, Source
from daq.readers.headings import plain_words
from daq.readers.loggers.meanings import Meaning, describe
from daq.readers.loggers.report import divide, read_below

_HEADINGS = re.compile(
    r'(?im)^(?=.{0,200}?(?:dat|time|zeit|fecha)).{0,400}?[,;\t][ "]*(?:TOB[12]|P1-P2|PBaro)\b'
)
_WORKED_OUT = re.compile(r"(?i)mH2[O0] ?\(([EFG])\)")


def _recognises(source: Source) -> bool:
    return bool(_HEADINGS.search(source.head))


def _read(source: Source, hints: Hints) -> Contents:
    contents = read_below(*divide(source.text(), _HEADINGS), hints)
    columns = tuple(map(_named, contents.columns))
    # P1 alone may be a sealed or a vented sensor. One that needs the air beside it is sealed.
    has_air = any(re.match(r"p2|pbaro", plain_words(column.name)) for column in columns)
    meanings = (
        Meaning(r"^(p2|pbaro)\b", "barometer"),
        Meaning(r"^pd\b|^p1 (p2|pbaro)\b", "level", absolute=False),
        Meaning(r"^mh2[o0] [eg]$", "level"),
        Meaning(r"^mh2[o0] f$", "depth_to_water"),
        Meaning(r"^p1\b", "level", absolute=has_air or None),
    )
    return describe(replace(contents, columns=columns), meanings)


def _named(column: Column) -> Column:
    if level := _WORKED_OUT.match(column.heading):
        unit = column.unit if column.unit != level[1] else "m"
        return replace(column, name=level[0], unit=unit)
    # In "Pd (P1-P2)" the bracket holds no unit.
    is_formula = (column.unit or "").startswith("P1")
    return replace(column, name=column.heading, unit=None) if is_formula else column


FORMAT = Format("keller", _recognises, _read)

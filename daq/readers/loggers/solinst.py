"""What Solinst's three formats share: the meaning of their channels."""

import re
from dataclasses import replace

import numpy as np

from analysis.site.units import head_factor
from daq.readers.contents import Column, Contents
from daq.readers.headings import HEADS, dimension_of

_THINNEST_AIR = 5.5  # m of water, at 5,000 m above the sea
_COMPENSATED = re.compile(r"(?<!un)(?<!non.)(?<!not.)[ck]ompens|levelvent|aquavent|(?<!un)vented")


def describe(contents: Contents, about: str, instrument: str = "") -> Contents:
    """`about` is the file's name and header; `instrument` its type and model, where stated."""
    is_barologger = bool(re.search(r"(?i)baro|\bM1[.,]5\b", instrument))
    is_relative = bool(_COMPENSATED.search(about.lower()) or re.search("(?i)vent", instrument))
    columns = (_described(column, is_barologger, is_relative) for column in contents.columns)
    return replace(contents, columns=tuple(columns))


def _described(column: Column, is_barologger: bool, is_relative: bool) -> Column:
    if dimension_of(column.unit) not in HEADS:
        return column
    if is_barologger or column.measures == "barometer":
        return replace(column, measures="barometer")
    if column.measures not in (None, "level") or re.search("(?i)depth", column.name):
        return column
    # Lower readings prove nothing: an offset may be set, and older loggers take off 9.5 m.
    known = column.values[~np.isnan(column.values)]
    holds_air = len(known) and known.min() * head_factor(column.unit or "") > _THINNEST_AIR
    absolute = False if is_relative else True if holds_air else None
    return replace(column, measures="level", absolute=absolute)

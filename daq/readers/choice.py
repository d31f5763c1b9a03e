"""Which column holds the readings that a plan wants."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from analysis.errors import InputError
from analysis.site.units import head_factor
from daq.readers.contents import Column
from daq.readers.headings import HEADS, dimension_of, find_named, plain_words

Purpose = Literal["water", "flow", "barometer"]

# Of columns that tell the same story, the earliest here is taken.
WATER = ("drawdown", "displacement", "depth_to_water", "level", "recovery")
_WORDS = {"water": "the water level", "flow": "the flow", "barometer": "the air pressure"}


def choose_column(
    columns: Sequence[Column], purpose: Purpose, named: str | int | None, well: str | None = None
) -> Column:
    if named is not None:
        names = {column.position: (column.heading, column.name) for column in columns}
        position = find_named(named, dict(names), "column")
        return next(column for column in columns if column.position == position)
    found = _candidates(columns, purpose)
    if well and len(found) > 1:
        own = f" {plain_words(well)} "
        found = [column for column in found if own in f" {plain_words(column.heading)} "] or found
    found = [column for column in found if not column.secondary] or found
    if len(found) > 1 and _tell_the_same(found):
        return min(found, key=lambda column: WATER.index(column.measures or ""))
    if len(found) == 1:
        return found[0]
    choices = ", ".join(f'"{column.heading}"' for column in found or columns)
    raise InputError(
        f"{len(found) or 'no'} columns could be {_WORDS[purpose]}. "
        f'Give column = "…" with the file\'s name, choosing from: {choices}.'
    )


def _candidates(columns: Sequence[Column], purpose: Purpose) -> list[Column]:
    dimensions = ("flow", "volume") if purpose == "flow" else HEADS
    fitting = [c for c in columns if dimension_of(c.unit) in (*dimensions, None)]
    meant = [c for c in fitting if c.measures in (WATER if purpose == "water" else (purpose,))]
    if purpose == "barometer":  # a barometric logger calls its channel level or pressure
        meant = meant or [c for c in fitting if c.measures == "level"]
    unnamed = [c for c in fitting if c.measures is None]
    with_unit = [c for c in unnamed if dimension_of(c.unit)]
    return meant or with_unit or [c for c in unnamed if c.unit is None]


def _tell_the_same(columns: Sequence[Column]) -> bool:
    """Whether they are one record in several terms, as a depth and the drawdown worked from it."""
    meanings = {column.measures for column in columns}
    if len(meanings) < len(columns) or not meanings <= set(WATER[:-1]):
        return False
    if any(dimension_of(column.unit) not in HEADS for column in columns):
        return False
    heads = np.array([column.values * head_factor(column.unit or "") for column in columns])
    heads = heads[:, ~np.isnan(heads).any(axis=0)]
    if not heads.size:
        return False
    allowed = 0.02 * np.ptp(heads[0]) + 1e-3
    return all(min(np.ptp(one - heads[0]), np.ptp(one + heads[0])) <= allowed for one in heads)

"""The `data` line that a plan needs for a file."""

import json
from dataclasses import dataclass, replace
from datetime import date

from analysis.errors import InputError
from daq.plan.data import DataFile
from daq.readers import Column, Contents
from daq.readers.choice import WATER, Purpose, choose_column
from daq.readers.direction import caution, may_be_depth
from daq.readers.headings import dimension_of

_SECTIONS = {"water": "[[wells]]", "flow": "[pumping]", "barometer": "[barometer]"}
_BLANK = "…"


@dataclass(frozen=True)
class Suggestion:
    section: str
    line: str
    open: tuple[str, ...]  # what is left for the user to settle
    columns: tuple[Column, ...]  # the file's, with what the keys say of the chosen one


def suggest_data(contents: Contents, data: DataFile) -> Suggestion:
    """The keys given so far, and a blank for each that the file leaves open."""
    keys = data.model_dump(exclude_defaults=True)
    columns, questions = contents.columns, []
    meanings = {column.measures for column in columns}
    purpose: Purpose = "water"
    if not data.measures and not meanings & set(WATER):
        purpose = (
            "flow" if "flow" in meanings else "barometer" if "barometer" in meanings else purpose
        )
    try:
        found = choose_column(columns, purpose, data.column)
    except InputError:
        if data.column:
            raise
        keys["column"] = _BLANK
        questions.append("Fill in column with a channel's name or number.")
        return Suggestion(_SECTIONS[purpose], _line(keys), tuple(questions), columns)
    chosen = replace(found, unit=data.unit or found.unit, measures=data.measures or found.measures)
    if chosen.measures in ("flow", "barometer"):
        purpose = chosen.measures
    elif data.column:
        purpose = "water"
    if not data.column and any(column.secondary for column in columns):
        is_unique = [column.name for column in columns].count(found.name) == 1
        keys["column"] = found.name if is_unique else found.position
    if not dimension_of(chosen.unit):
        keys["unit"] = _BLANK
        questions.append(f'Fill in the unit of "{found.name}".')
    if purpose == "water" and chosen.measures is None:
        keys["measures"] = _BLANK
        questions.append(f"Fill in measures with one of: {', '.join(WATER)}.")
    elif not data.measures and may_be_depth(found, contents.format):
        questions += caution(found)
    columns = tuple(chosen if column is found else column for column in columns)
    return Suggestion(_SECTIONS[purpose], _line(keys), tuple(questions), columns)


def _line(keys: dict[str, object]) -> str:
    written = {
        key: str(value) if isinstance(value, date) else json.dumps(value, ensure_ascii=False)
        for key, value in keys.items()
    }
    if len(written) == 1:
        return f"data = {written['file']}"
    return f"data = {{ {', '.join(f'{key} = {value}' for key, value in written.items())} }}"

"""Assessments on standard output."""

import json
from collections.abc import Iterable

from analysis.results import Assessment
from analysis.results.serialise import to_json
from analysis.site.units import UnitSystem
from tui.cli.console import say
from tui.plain import one_line


def say_json(assessment: Assessment) -> None:
    say(json.dumps(to_json(assessment), allow_nan=False))


def say_each(assessments: Iterable[Assessment], units: UnitSystem, *, as_json: bool) -> None:
    """One line for each assessment, as it is made."""
    for assessment in assessments:
        if as_json:
            say_json(assessment)
        else:
            say(one_line(assessment, units))

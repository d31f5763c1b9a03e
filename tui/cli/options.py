"""Options that several commands share, and the reading of their values."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from analysis.errors import InputError
from analysis.site.units import parse_quantity

PlanFile = Annotated[Path, typer.Argument(metavar="PLAN", help="A plan file.")]
TestFile = Annotated[
    Path,
    typer.Argument(metavar="TEST", help="A database, or a plan whose wells name data files."),
]
Database = Annotated[
    Path | None,
    typer.Option("--db", metavar="FILE", help="The database. By default, beside the plan."),
]
Method = Annotated[
    str | None, typer.Option(metavar="NAME", help="A method in place of the plan's, such as theis.")
]
Duration = Annotated[
    str | None, typer.Option(metavar="TIME", help="End after this long, such as 10s or 2h.")
]
Seed = Annotated[int, typer.Option(metavar="N", min=0, help="The seed of the noise.")]
JsonLines = Annotated[
    bool, typer.Option("--json", help="No screen and no waiting: one assessment a line, in SI.")
]


def value_option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


def parse_column(text: str | None) -> str | int | None:
    """A column's heading, or its number."""
    return int(text) if text and text.isdecimal() else text


@contextmanager
def _blaming(option: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def parse_time(option: str, text: str | None) -> float | None:
    """An option's time in seconds."""
    with _blaming(option):
        return None if text is None else parse_quantity(text, "time")


def parse_duration(text: str | None) -> float | None:
    seconds = parse_time("--duration", text)
    if seconds is not None and seconds <= 0:
        raise InputError(f"--duration: {text} is no time at all. Give a time above zero.")
    return seconds


def parse_settings(settings: list[str]) -> dict[str, float]:
    """The parameters of each --set NAME=VALUE, in SI."""
    from analysis.hydraulics.parameters import parse_parameter

    values = {}
    with _blaming("--set"):
        for setting in settings:
            name, equals, value = (part.strip() for part in setting.partition("="))
            if not equals:
                raise InputError(f'"{setting}" has no value. Write, say, transmissivity=500m2/d.')
            values[name] = parse_parameter(name, value)
    return values

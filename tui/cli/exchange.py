"""The commands that take files in and hand them back: import and export."""

from pathlib import Path
from typing import Annotated

import typer

from analysis.errors import InputError
from tui.cli import console
from tui.cli.options import TestFile, parse_column, parse_time, value_option


def import_file(
    database: Annotated[Path, typer.Argument(metavar="DATABASE", help="A recorded test.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A logger's file or a field sheet.")],
    sensor: Annotated[
        str | None, value_option("NAME", "The sensor whose gaps it fills; or barometer, or flow.")
    ] = None,
    well: Annotated[str | None, value_option("NAME", "The well that it was read in.")] = None,
    offset: Annotated[
        str | None,
        value_option("LENGTH", "Add this to its values, to put them on the sensor's datum."),
    ] = None,
    since: Annotated[
        str | None,
        value_option("TIME", "Take readings from this long after the start: -1h.", "--from"),
    ] = None,
    until: Annotated[
        str | None, value_option("TIME", "Take readings up to this long after the start: 26h.")
    ] = None,
    absolute: Annotated[
        bool | None,
        typer.Option("--absolute/--vented", help="The kind of a new well's logger."),
    ] = None,
    sheet: Annotated[str | None, value_option("NAME", "The sheet of a workbook.")] = None,
    column: Annotated[str | None, value_option("NAME", "The values' heading or number.")] = None,
    unit: Annotated[str | None, value_option("UNIT", "The values' unit.", "--unit")] = None,
    measures: Annotated[
        str | None,
        value_option("WHAT", "level, depth_to_water, drawdown, displacement or recovery."),
    ] = None,
    decimal: Annotated[str | None, value_option("MARK", "The decimal mark: . or ,")] = None,
    time_column: Annotated[
        str | None, value_option("NAME", "The times' heading or number.")
    ] = None,
    time_unit: Annotated[str | None, value_option("UNIT", "The unit of elapsed times.")] = None,
    date_order: Annotated[str | None, value_option("ORDER", "dmy, mdy or ymd.")] = None,
    date: Annotated[
        str | None, value_option("DAY", "The first row's date, if it has none: 2026-05-04.")
    ] = None,
    time_zone: Annotated[
        str | None, value_option("ZONE", "That of its clock: UTC, +02:00 or Europe/Brussels.")
    ] = None,
    clock_offset: Annotated[
        str | None, value_option("TIME", "Add this to its times: -40s for a clock 40 s fast.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be added, and add nothing.")
    ] = False,
    undo: Annotated[
        bool, typer.Option("--undo", help="Stop using what was imported from this file.")
    ] = False,
) -> None:
    """Add a file's readings to a recorded test."""
    from daq import exchange

    settings = {
        "sheet": sheet,
        "column": parse_column(column),
        "unit": unit,
        "measures": measures,
        "decimal": decimal,
        "time_column": parse_column(time_column),
        "time_unit": time_unit,
        "date_order": date_order,
        "date": date,
        "time_zone": time_zone,
        "clock_offset": clock_offset,
    }
    request = exchange.Request(
        file,
        sensor,
        well,
        {key: value for key, value in settings.items() if value is not None},
        offset,
        absolute,
        parse_time("--from", since),
        parse_time("--until", until),
    )
    if undo and dry_run:
        raise InputError("--undo has no dry run. Leave one of the two out.")
    if undo:
        lines = exchange.undo_import(database, request)
    else:
        lines = exchange.import_file(database, request, dry_run=dry_run)
    console.say("\n".join(lines))


def export(
    path: TestFile,
    out: Annotated[
        Path,
        value_option("FILE", "A .xlsx or .csv file; for aqtesolv and ttim, a folder.", "--out"),
    ],
    form: Annotated[
        str | None,
        value_option("NAME", "xlsx, csv, aqtesolv or ttim. By default, as FILE ends.", "--format"),
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace files that are there already.")
    ] = False,
) -> None:
    """Write a test's readings, rates, events and fit."""
    from daq.exchange import export_test

    console.say("\n".join(export_test(path, out, form, overwrite=overwrite)))

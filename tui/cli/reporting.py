"""The command that writes a test up: report."""

from pathlib import Path
from typing import Annotated

import typer

from tui.cli import console
from tui.cli.options import Method, TestFile, parse_time


def report(
    path: TestFile,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The page to write: report.html.")],
    method: Method = None,
    until: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Report the test as it stood this long after the start."),
    ] = None,
) -> None:
    """Write a test's report, as one page to read or print."""
    seconds = parse_time("--until", until)
    with console.progress("Writing the report") as advance:
        from daq.field_test import open_test
        from tui.report import write_report

        with open_test(path) as test:
            write_report(test, out, method=method, until=seconds, progress=advance)
    console.say(f"Wrote {out}. Open it in a browser, and print it there for a PDF.")

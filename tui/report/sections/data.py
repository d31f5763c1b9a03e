"""The readings beside the fit, in tables whose size does not grow with the test's length."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.results import Curve
from analysis.results.words import number, shown_unit
from tui.report.blocks import Abreast, Blocks, Grid, Text
from tui.report.subject import Subject

_ABREAST = 3
_MOST_ROWS = 48  # of one table, which then fits on a page
_FEWEST_ROWS = 12
_ALL_ROWS = 500


def data(subject: Subject) -> Blocks:
    curves = [
        (", ".join(filter(None, (name, curve.well))), curve)
        for name, fit in subject.fits.items()
        for curve in fit.curves
        if len(curve.time)
    ]
    if not curves:
        return
    most = min(max(_ALL_ROWS // len(curves), _FEWEST_ROWS), _MOST_ROWS)
    parts = _ABREAST if len(curves) == 1 else 1
    most *= parts
    yield Text(
        "The values are corrected, and count from the static level. Where readings were dense, "
        f"each point is the mean over a short span of time. Of a series of more than {most} "
        f"points, {most} are listed, evenly spaced in their order, with the first and the last. "
        "A star marks a point that was not fitted. headwatch export writes every reading, raw and "
        "corrected.",
        "aside",
    )
    if wells := [one.well for one in subject.record.series if one.relative_to is not None]:
        yield Text(
            f"Only recovery was read in {', '.join(wells)}, so the values there count from the "
            "level when the pump stopped."
        )
    tables = (_table(subject, name, curve, most) for name, curve in curves)
    yield Abreast([part for table in tables for part in _split(table, parts)])


def _split(table: Grid, parts: int) -> Iterator[Grid]:
    size = max(math.ceil(len(table.rows) / parts), _FEWEST_ROWS)
    for first in range(0, len(table.rows), size):
        caption = "continued" if first else table.caption
        yield replace(table, rows=table.rows[first : first + size], caption=caption)


def _table(subject: Subject, name: str, curve: Curve, most: int) -> Grid:
    symbol, factor = shown_unit("m", subject.units)
    slug = subject.setup.kind == "slug"
    change, clock, seconds = ("Displaced", "s", 1) if slug else ("Drawdown", "min", 60)
    count = len(curve.time)
    fitted = np.full(count, np.nan) if curve.fitted is None else curve.fitted
    # Millimetres, or finer where the whole response is only a few centimetres.
    places = 3 if np.abs(curve.observed).max() / factor > 0.1 else 4

    def level(value: float) -> str:
        return f"{value / factor:z.{places}f}" if math.isfinite(value) else "–"

    rows = [
        (
            ("" if curve.used[k] else "* ") + number(curve.time[k] / seconds, 4),
            level(curve.observed[k]),
            level(fitted[k]),
        )
        for k in np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()
    ]
    headings = (f"Time ({clock})", f"{change} ({symbol})", f"Fitted ({symbol})")
    caption = name if len(rows) == count else f"{name}: {len(rows)} of {count} points"
    return Grid(headings, rows, caption, "numbers")

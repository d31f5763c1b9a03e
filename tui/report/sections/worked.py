"""The standard's own calculation, with no number for what the readings leave unresolved."""

import math
from collections.abc import Mapping
from dataclasses import replace

from analysis.results import Assessment, Estimate, Procedure, SlugResult, Table
from analysis.results.unresolved import shown_procedures
from analysis.results.words import estimate_text, label, number
from tui.report.blocks import Blocks, Grid, Heading, Text
from tui.report.subject import Subject

_WIDEST = 7  # columns that fit across a page
_NAMES = {
    "distance_ratio": "Distance ratio K",
    "alpha": "α",
    "beta": "β",
    "sigma": "σ = S/Sy",
    "damping": "Damping ζ",
    "match_u": "Match point, u",
    "match_well_function": "Match point, ΣW",
    "match_drawdown": "Match point, s",
    "match_time": "Match point, t",
    "match_dimensionless_time": "Match point, dimensionless time",
    "match_dimensionless_drawdown": "Match point, sD",
    "match_time_over_distance_squared": "Match point, t/r²",
    "type_a_time_over_distance_squared": "Type A match point, t/r²",
    "type_b_time_over_distance_squared": "Type B match point, t/r²",
    "slope": "Slope Δs per log cycle",
    "intercept": "Intercept t₀",
    "real_time": "Time tr",
    "image_time": "Time ti",
}


def calculation(subject: Subject) -> Blocks:
    if not subject.method:
        return
    yield Text(
        "The result comes from a least-squares fit of the method's solution to the readings."
        + (
            " Below, the method's own procedure is worked on the same readings. A match point is "
            "read from the fitted curve; a straight line or an iteration stands apart from the "
            "fit, and may differ from it. These working values carry no intervals, so quote the "
            "result instead."
            if any(fit.procedures for fit in subject.fits.values())
            else " Headwatch works no graphical procedure for this method."
        )
    )
    if steps := subject.assessment.steps:
        rate = subject.show(steps[0][1], "m3/s")
        varied = "; later rates are under Conduct of the test" if len(steps) > 1 else ""
        yield Text(f"Pumping began at Q = {rate}{varied}.")
    for name, fit in subject.fits.items():
        if fit.rmse is not None:
            error = subject.show(fit.rmse, "m", 2)
            yield Text(f"{name or 'The fit'}: the root-mean-square error is {error}.")
        for procedure in shown_procedures(fit):
            yield Heading(", ".join(filter(None, (name, procedure.title))))
            yield from _procedure(subject, fit, procedure)


def _procedure(subject: Subject, fit: Assessment | SlugResult, procedure: Procedure) -> Blocks:
    masked = False

    def cell(name: str, value: float | str | None, unit: str | None) -> str:
        nonlocal masked
        if value is None or isinstance(value, str | int) or unit is None:
            return "–" if value is None else str(value)
        if math.isnan(value):
            masked = True
            return "unresolved"
        return _rounded(subject, fit.parameters, name, value, unit)

    def grid(table: Table) -> Grid:
        headings = [_name(name) for name in table.columns]
        rows = [
            [
                cell(name, x, unit)
                for (name, unit), x in zip(table.columns.items(), row, strict=True)
            ]
            for row in table.rows
        ]
        caption = table.name.capitalize()
        if len(headings) > max(_WIDEST, len(rows)):
            return Grid((), list(zip(headings, *rows, strict=True)), caption)
        return Grid(headings, rows, caption)

    if procedure.note:
        yield Text(procedure.note)
    if procedure.figures:
        yield Grid((), [(_name(f.name), cell(f.name, f.value, f.unit)) for f in procedure.figures])
    yield from map(grid, procedure.tables)
    if masked:
        yield Text("A value that rests on an unresolved parameter is not shown.", "aside")


def _name(name: str) -> str:
    # What follows a space is a well's name, which stays as it was written.
    key, space, well = name.partition(" ")
    return _NAMES.get(key, label(key).capitalize()) + space + well


def _rounded(
    subject: Subject, parameters: Mapping[str, Estimate], name: str, value: float, unit: str
) -> str:
    """A working value of a parameter gets the digits of its estimate."""
    if unit == "s":  # as one number, to go into an equation
        return f"{number(value)} s" if value < 600 else f"{number(value / 60)} min"
    known = parameters.get(name.removeprefix("semilog_").removeprefix("early_"))
    if not (known and known.value and known.low is not None and known.high is not None):
        return subject.show(value, unit)
    scale = abs(value / known.value)
    like = replace(known, value=value, low=known.low * scale, high=known.high * scale)
    return estimate_text(like, subject.units)[0]

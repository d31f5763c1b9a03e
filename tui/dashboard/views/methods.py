"""The models that were weighed, and what the readings show."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from analysis.hydraulics.parameters import describe
from analysis.results import Assessment, Candidate
from analysis.results.words import estimate_text, label, percent, quantity, table_text
from analysis.site.setup import Setup
from tui.dashboard.views.estimates import Truth, estimates
from tui.dashboard.views.layout import Row, grid, section
from tui.glossary import explain_regime
from tui.wording import well_rows

_ALIKE = "≈ marks a model that the readings cannot tell from the best; the geology may."


def methods_page(assessment: Assessment, setup: Setup, truth: Truth) -> Iterator[RenderableType]:
    if fixed := list(_fixed(setup)):
        yield section("Set by the plan or the crew", Text("; ".join(fixed)))
    if tried := assessment.candidates:
        rows = (_candidate(one, one is tried[0], setup) for one in tried)
        notes = [assessment.explanation, _ALIKE if any(one.twin for one in tried) else ""]
        words = [Text(note) for note in notes if note]
        yield section("Models, by their share of the evidence", grid(rows), *words)
    if regime := assessment.regime:
        title = f"Flow{f' at {regime.well}' if regime.well else ''}: {regime.name}"
        yield section(title, Text(regime.detail), Text(explain_regime(regime.name), "italic"))
    yield estimates(assessment, setup.units, truth, explained=True)
    if assessment.boundary:
        yield section("Boundary", Text(assessment.boundary.detail))
    if lines := well_rows(assessment, setup.units):
        yield section("Each well's own straight line", grid(lines))
    for procedure in assessment.procedures:
        for table in (table for table in procedure.tables if table.name == "steps"):
            yield section(procedure.title, grid(zip(*table_text(table, setup.units), strict=True)))
    if assessment.events:
        yield section("Each slug", grid(_slugs(assessment, setup)))


def _fixed(setup: Setup) -> Iterator[str]:
    if setup.fit.method != "auto":
        yield f"the method is fixed as {setup.fit.method}"
    if setup.fit.model:
        yield "the model is fixed"
    for name, value in setup.fit.fixed.items():
        yield f"{label(name)} is fixed at {quantity(value, describe(name).unit, setup.units)}"
    if out := [well.name for well in setup.site.wells if well.fit is False]:
        yield f"left out of the fit: {', '.join(out)}"


def _candidate(one: Candidate, leads: bool, setup: Setup) -> Row:
    words = Text(one.title, "bold")
    for name, value, unit in (
        ("transmissivity", one.transmissivity, "m2/s"),
        ("RMS error", one.rmse, "m"),
    ):
        if value is not None:
            words.append(f", {name} {quantity(value, unit, setup.units, 2)}", "not bold")
    share = Text(percent(one.weight), "bold" if leads else "", justify="right")
    return "▶" if leads else "≈" if one.twin else "", share, words


def _slugs(assessment: Assessment, setup: Setup) -> Iterator[Row]:
    for number, slug in enumerate(assessment.events or (), 1):
        words = "no fit"
        for name in ("transmissivity", "conductivity"):
            if name in slug.parameters:
                words = "{} {} ({})".format(
                    name, *estimate_text(slug.parameters[name], setup.units)
                )
        way = "raised" if slug.displacement > 0 else "lowered"
        yield f"{number}.", f"{way} {quantity(abs(slug.displacement), 'm', setup.units, 2)}", words

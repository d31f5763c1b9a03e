"""The rival methods, and why the leader leads."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from analysis.methods import all_methods
from analysis.results import Assessment, Candidate
from analysis.results.words import estimate_text, label, percent, quantity
from analysis.site.parameters import describe
from analysis.site.setup import Setup
from tui.dashboard.views.estimates import Truth, estimates
from tui.dashboard.views.layout import Row, grid, section
from tui.glossary import explain_regime

_TWIN = "≈ marks a twin: the readings cannot tell it from the leader, but the geology may."


def methods_page(assessment: Assessment, setup: Setup, truth: Truth) -> Iterator[RenderableType]:
    if pins := list(_pins(setup)):
        yield section("Set by the plan or the crew", Text("; ".join(pins)))
    if rivals := assessment.candidates:
        rows = (_rival(one, assessment.method, setup) for one in rivals)
        notes = [assessment.explanation, _TWIN if any(one.twin for one in rivals) else ""]
        words = [Text(note) for note in notes if note]
        yield section("Methods, by their share of the evidence", grid(rows), *words)
    if regime := assessment.regime:
        title = f"Flow{f' at {regime.well}' if regime.well else ''}: {regime.name}"
        yield section(title, Text(regime.detail), Text(explain_regime(regime.name), "italic"))
    yield estimates(assessment, setup.units, truth, explained=True)
    if assessment.boundary:
        yield section("Boundary", Text(assessment.boundary.detail))
    if assessment.events:
        yield section("Each slug", grid(_slugs(assessment, setup)))


def _pins(setup: Setup) -> Iterator[str]:
    if setup.fit.method != "auto":
        yield f"the method is pinned to {setup.fit.method}"
    for name, value in setup.fit.fixed.items():
        yield f"{label(name)} is pinned at {quantity(value, describe(name).unit, setup.units)}"
    if out := [well.name for well in setup.site.wells if well.fit is False]:
        yield f"left out of the fit: {', '.join(out)}"


def _rival(one: Candidate, leader: str | None, setup: Setup) -> Row:
    leads = one.method == leader
    words = Text(one.method, "bold")
    for name, value, unit in (
        ("transmissivity", one.transmissivity, "m2/s"),
        ("misfit", one.rmse, "m"),
    ):
        if value is not None:
            words.append(f", {name} {quantity(value, unit, setup.units, 2)}", "not bold")
    words.append(f"\n  {all_methods()[one.method].title}", "italic not bold")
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

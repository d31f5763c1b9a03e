"""What the fit found."""

from collections.abc import Mapping

from rich.console import RenderableType
from rich.text import Text

from analysis.results import Assessment
from analysis.results.words import estimate_text, label, quantity
from analysis.site.units import UnitSystem
from tui.dashboard.views.layout import grid, section
from tui.glossary import explain

Truth = Mapping[str, float]
_IN_BRIEF = 2  # parameters


def _estimate(assessment: Assessment, name: str, units: UnitSystem, truth: Truth) -> Text:
    estimate = assessment.parameters[name]
    value, interval = estimate_text(estimate, units)
    text = Text.assemble((value, "bold"), f" ({interval})")
    if name in truth:
        text.append(f" truth {quantity(truth[name], estimate.unit, units)}", "italic")
    return text


def estimates(
    assessment: Assessment, units: UnitSystem, truth: Truth, *, explained: bool = False
) -> RenderableType:
    if not (assessment.parameters and assessment.theory):
        return section("Estimates", Text("No fit yet."))
    rows = []
    for name in assessment.parameters:
        cell = _estimate(assessment, name, units, truth)
        if explained and explain(name):
            cell.append(f"\n{explain(name)}", "italic")
        rows.append((label(name), cell))
    return section(f"{assessment.theory.name}, with 95 % intervals", grid(rows))


def estimates_in_brief(assessment: Assessment, units: UnitSystem, truth: Truth) -> Text:
    if not (assessment.parameters and assessment.theory):
        return Text("No fit yet.")
    names = list(assessment.parameters)
    parts = [
        Text.assemble(f"{label(name)} ", _estimate(assessment, name, units, truth))
        for name in names[:_IN_BRIEF]
    ]
    if len(names) > _IN_BRIEF:
        parts.append(Text("more under 3"))
    for part in parts:  # a number must not be parted from its unit or its name
        part.plain = part.plain.replace(" ", "\xa0")
    return Text.assemble((f"{assessment.theory.name}: ", "bold"), Text(" · ").join(parts))

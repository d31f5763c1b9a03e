"""What the fit found, and what stands between it and stopping."""

from collections.abc import Iterator, Mapping

from rich.table import Table
from rich.text import Text
from textual.widgets import Static

from analysis.display import UnitSystem, estimate_text, label, quantity
from analysis.results import Assessment

_ROOMY = 56  # columns in which an interval fits beside its estimate


class EstimatePanel(Static):
    def show(
        self, assessment: Assessment | None, units: UnitSystem, truth: Mapping[str, float]
    ) -> None:
        if assessment is None or not assessment.parameters:
            self.border_title = "Estimates"
            self.update("No fit yet." if assessment else "None.")
            return
        self.border_title = Text(f"{assessment.method}, 95 % intervals")
        table = Table.grid(padding=(0, 1))
        table.add_column(no_wrap=True)
        table.add_column(overflow="fold")
        for name, estimate in assessment.parameters.items():
            value, interval = estimate_text(estimate, units)
            gap = " " if self.size.width >= _ROOMY else "\n"
            cell = Text.assemble((value, "bold"), f"{gap}({interval})")
            if name in truth:
                cell.append(f"\ntruth {quantity(truth[name], estimate.unit, units)}", "italic")
            table.add_row(Text(label(name)), cell)
        self.update(table)


class CriteriaPanel(Static):
    BORDER_TITLE = "Before stopping"

    def show(self, assessment: Assessment | None) -> None:
        rows = sorted(_rows(assessment), key=lambda row: row[0] == "✓") if assessment else []
        self.display = bool(rows)
        table = Table.grid(padding=(0, 1))
        table.add_column(no_wrap=True)
        table.add_column(overflow="fold")
        for sign, name, detail in rows:
            style = "" if sign == "✓" else "bold"
            table.add_row(Text(sign, style), Text.assemble((name, style), detail))
        self.update(table)


def _rows(assessment: Assessment) -> Iterator[tuple[str, str, str]]:
    for warning in assessment.warnings:
        yield "!", "", warning
    for check in assessment.checks:
        if not check.passed:
            yield "✗", f"{label(check.name)}: ", check.detail
    for criterion in assessment.advice.criteria:
        yield "✓" if criterion.met else "✗", f"{label(criterion.name)}: ", criterion.detail

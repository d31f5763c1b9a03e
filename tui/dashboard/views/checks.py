"""Whether the result can be trusted, and what was done to the readings."""

from collections.abc import Iterable, Iterator

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from analysis.results import Assessment, Check
from tui.dashboard.views.layout import grid, section, verdict
from tui.glossary import explain


def checks_page(assessment: Assessment) -> Iterator[RenderableType]:
    if assessment.warnings:
        yield section("Warnings", grid(("!", words) for words in assessment.warnings))
    checks = _checklist(assessment.checks) if assessment.checks else Text("None applies yet.")
    yield section("Checks: one that fails holds back STOP", checks)
    if assessment.series and assessment.series.findings:
        title = "The slugs together: these caution, and hold nothing back"
        yield section(title, _checklist(assessment.series.findings))
    done = grid(("-", words) for words in assessment.corrections or ("None.",))
    yield section("Corrections: the stored readings never change", done)


def _checklist(checks: Iterable[Check]) -> Table:
    rows = []
    for check in sorted(checks, key=lambda check: check.passed):
        outlook = "" if check.passed or not check.curable else ". It may pass as the test goes on"
        rows.append(verdict(check.passed, check.name, check.detail + outlook, explain(check.name)))
    return grid(rows)

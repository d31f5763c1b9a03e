"""A test's report: one HTML page that needs nothing else."""

from tui.report.narrative import with_narrative
from tui.report.writing import write_report

__all__ = ["with_narrative", "write_report"]

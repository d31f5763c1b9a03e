"""A test's report: one HTML page that needs nothing else."""

from tui.report.writing import write_report

__all__ = ["write_report"]

"""A few questions that lead to a commented plan."""

from tui.interview.questions import interview

__all__ = ["interview"]

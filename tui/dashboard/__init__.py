"""The Textual dashboard."""

from tui.dashboard.app import Dashboard

__all__ = ["Dashboard"]

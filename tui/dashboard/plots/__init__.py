"""Charts drawn in the terminal."""

from tui.dashboard.plots.pane import PlotPane

__all__ = ["PlotPane"]

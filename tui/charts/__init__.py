"""What each plot shows, apart from how it is drawn. The dashboard and the report share it."""

from tui.charts.catalogue import chart, views
from tui.charts.model import Axis, Chart, History, Layer, Role

__all__ = ["Axis", "Chart", "History", "Layer", "Role", "chart", "views"]

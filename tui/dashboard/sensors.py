"""Each sensor's value, age and health, in as few rows as will hold them all."""

from collections.abc import Sequence
from itertools import zip_longest

from rich.cells import cell_len
from rich.text import Text
from textual.widgets import Static

from analysis.results.words import duration
from analysis.site.units import UnitSystem
from tui.feeds import SensorStatus, Status
from tui.wording import reading

_FEW_ROWS = 3
_LONGEST_NAME = 14
_WIDEST_GAP = 5


class SensorPanel(Static):
    BORDER_TITLE = "Sensors"

    def show(self, status: Status) -> None:
        if not status.sensors:
            self.update("No readings.")
            return
        width = self.size.width or self.app.size.width - 2
        count, units = len(status.sensors), status.setup.units
        layouts = [(rows, False) for rows in range(1, _FEW_ROWS + 1)]
        layouts += [(rows, True) for rows in range(_FEW_ROWS, max(count, _FEW_ROWS) + 1)]
        for rows, terse in layouts:
            groups = (status.sensors[first : first + rows] for first in range(0, count, rows))
            columns = [_cells(group, units, terse) for group in groups]
            spare = width - sum(column[0].cell_len for column in columns)
            gap = spare // max(len(columns) - 1, 1)
            if gap >= (1 if terse else 3):
                break
        between = Text(" " * min(gap, _WIDEST_GAP))
        lines = (between.join(filter(None, row)) for row in zip_longest(*columns))
        self.update(Text("\n").join(lines))


def _cells(sensors: Sequence[SensorStatus], units: UnitSystem, terse: bool) -> list[Text]:
    """All of one width."""
    parts = [_parts(sensor, units, terse) for sensor in sensors]
    widths = [max(map(cell_len, column)) for column in zip(*parts, strict=True)]
    cells = []
    for sensor, (name, value, age) in zip(sensors, parts, strict=True):
        cell = Text.assemble(
            ("✗" if sensor.problem else "✓") + ("" if terse else " "),
            name + " " * (widths[0] - cell_len(name) + 1),
            (value.rjust(widths[1]), "bold"),
            age.rjust(widths[2] + 1),
        )
        cell.stylize("bold reverse" if sensor.problem else "")
        cells.append(cell)
    return cells


def _parts(sensor: SensorStatus, units: UnitSystem, terse: bool) -> tuple[str, str, str]:
    name = sensor.name
    if len(name) > _LONGEST_NAME:  # like names differ at their ends
        name = f"{name[: _LONGEST_NAME - 6]}…{name[-5:]}"
    value = "none" if sensor.value is None else reading(sensor.value, sensor.measures, units)
    # Only the larger unit, and at a set width, so that the columns keep still.
    age = "" if sensor.age is None else " ".join(duration(round(sensor.age)).split()[:2])
    if terse:
        return name, value.replace(" ", ""), age.replace(" ", "").rjust(3)
    return name, value, (f"{age} ago" if age else "").rjust(10)

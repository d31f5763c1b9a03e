"""Each sensor's value, age and health, in as few rows as will hold them all."""

import math
from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text
from textual.widgets import Static

from analysis.display import UnitSystem, duration
from tui.feeds import SensorStatus, Status
from tui.wording import reading

_FEW_ROWS = 3
_LONGEST_NAME = 14


class SensorPanel(Static):
    BORDER_TITLE = "Sensors"

    def show(self, status: Status) -> None:
        self.display = bool(status.sensors)
        if not status.sensors:
            return
        width = self.size.width or self.app.size.width - 2
        for terse in (False, True):
            cells = _cells(status.sensors, status.setup.units, terse)
            gap = 1 if terse else 3
            columns = max((width + gap) // (cells[0].cell_len + gap), 1)
            rows = math.ceil(len(cells) / columns)
            if rows <= _FEW_ROWS:
                break
        spare = (width - columns * cells[0].cell_len) // max(columns - 1, 1)
        between = Text(" " * min(max(spare, gap), 5))
        self.update(Text("\n").join(between.join(cells[row::rows]) for row in range(rows)))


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

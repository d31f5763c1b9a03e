"""Each sensor's value, age and health."""

from collections.abc import Sequence

from rich.table import Table
from rich.text import Text
from textual.widgets import Static

from analysis.display import UnitSystem, duration, label, quantity, shown_unit
from tui.feeds import SensorStatus, Status

_COLUMN_WIDTH = 39
_ROWS_BEFORE_COLUMNS = 3


class SensorPanel(Static):
    def show(self, status: Status, units: UnitSystem) -> None:
        # Troubled sensors come first, each with a whole line for its fault.
        troubled = [sensor for sensor in status.sensors if sensor.problem]
        sound = [sensor for sensor in status.sensors if not sensor.problem]
        health = "ok" if status.recording else ""
        whole = Table.grid(expand=True)
        if troubled:
            whole.add_row(_table(troubled, units, health, roomy=True))
        if sound:
            many = len(status.sensors) > _ROWS_BEFORE_COLUMNS
            count = min(max(self.size.width // _COLUMN_WIDTH, 1), len(sound)) if many else 1
            roomy = self.size.width / count > 1.5 * _COLUMN_WIDTH
            columns = Table.grid(expand=True, padding=(0, 2))
            columns.add_row(*(_table(sound[i::count], units, health, roomy) for i in range(count)))
            whole.add_row(columns)
        self.update(whole)


def _table(sensors: Sequence[SensorStatus], units: UnitSystem, health: str, roomy: bool) -> Table:
    table = Table.grid(padding=(0, 2 if roomy else 1))
    table.add_column(no_wrap=True, max_width=16 if roomy else 10)
    table.add_column(no_wrap=True, justify="right", min_width=10)
    table.add_column(no_wrap=True, justify="right", min_width=9)
    table.add_column()
    for sensor in sensors:
        name = Text(sensor.name, "bold")
        value = Text(_value(sensor, units), "dim" if sensor.problem else "bold")
        age = Text("" if sensor.age is None else f"{duration(round(sensor.age))} ago")
        if sensor.problem:
            note = Text(f"✗ {sensor.problem}", "bold reverse")
        else:
            note = Text.assemble(health, (f"  {label(sensor.measures)}" if roomy else "", "dim"))
        table.add_row(name, value, age, note)
    return table


def _value(sensor: SensorStatus, units: UnitSystem) -> str:
    if sensor.value is None:
        return "none"
    if sensor.measures == "flow":
        return quantity(sensor.value, "m3/s", units)
    # A level is read to the millimetre however deep the water is.
    symbol, factor = shown_unit("m", units)
    return f"{sensor.value / factor:z.3f} {symbol}"

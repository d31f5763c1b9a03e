"""The top line: which test, how far along, and whether everything is recording."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widgets import Static

from tui.feeds import Status


class TitleBar(Horizontal):
    def compose(self) -> ComposeResult:
        yield Static(id="phase")
        yield Static(id="name")
        yield Static(id="source")

    def show(self, name: str, phase: str, status: Status) -> None:
        source = status.source
        faulty = sum(sensor.problem is not None for sensor in status.sensors)
        if status.recording and status.sensors:
            count = len(status.sensors)
            source += f": {count - faulty} of {count} sensors ok"
        self.query_one("#phase", Static).update(Text(phase))
        self.query_one("#name", Static).update(Text(name))
        self.query_one("#source", Static).update(Text(source))
        self.query_one("#source").set_class(status.stale or faulty > 0, "alarm")

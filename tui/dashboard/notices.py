"""The lines under the advice: alarms, and the next reading by hand."""

import math

from rich.text import Text
from textual.widgets import Static

from analysis.results.words import duration
from tui.dashboard.alarms import Alarms
from tui.feeds import Status


class AlarmBar(Static):
    def show(self, alarms: Alarms) -> None:
        words = [*alarms.new, *alarms.acknowledged]
        self.display = bool(words)
        self.set_class(bool(alarms.new), "ringing")
        count = "ALARM" if len(words) == 1 else f"{len(words)} ALARMS (5 lists them)"
        lead = f"!! {count}, a to silence:" if alarms.new else f"! {count}, seen:"
        self.update(Text.assemble((lead, "bold"), " ", " ".join(words)))


class Prompt(Static):
    _announced: float | None = None

    def show(self, status: Status) -> None:
        tapes = [(s.due, s.well or s.name) for s in status.sensors if s.due is not None]
        self.display = bool(tapes)
        if not tapes:
            return
        due = min(time for time, _ in tapes)
        wells = ", ".join(well for time, well in tapes if time <= max(due, status.time))
        wait = due - status.time
        self.set_class(wait <= 0, "ringing")
        if wait > 0:
            self.update(Text(f"Next dip in {duration(math.ceil(wait))}: {wells}"))
            return
        late = f", {duration(round(-wait))} late" if wait < -30 else ""
        self.update(Text(f"▶ DIP NOW{late}, then press d: {wells}"))
        if due != self._announced:
            self._announced = due
            self.app.bell()

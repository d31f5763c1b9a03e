"""A question that is answered with one key."""

from collections.abc import Mapping

from rich.text import Text
from textual.app import ComposeResult
from textual.events import Key
from textual.widgets import Static

from tui.dashboard.dialog import Dialog


class Question(Dialog[str | None]):
    """Returns the key pressed. Enter gives the first answer, and Escape none."""

    def __init__(self, question: str, answers: Mapping[str, str]) -> None:
        super().__init__()
        self._question, self._answers = question, answers

    def compose(self) -> ComposeResult:
        text = Text.assemble((self._question, "bold"), "\n")
        for key, answer in {**self._answers, "esc": "Go back"}.items():
            text.append("\n").append(f"{key:^5}", "bold reverse").append(f" {answer}")
        yield Static(text, classes="dialog")

    def on_key(self, event: Key) -> None:
        key = next(iter(self._answers)) if event.key == "enter" else event.key.lower()
        if key in self._answers or key == "escape":
            event.stop()
            self.close(key if key in self._answers else None)

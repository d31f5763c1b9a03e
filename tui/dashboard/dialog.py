"""What every screen that opens over the dashboard has in common."""

from typing import TypeVar

from textual.screen import ModalScreen

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer]):
    _answered = False

    def close(self, answer: Answer | None = None) -> None:
        """Over a slow link, a second key can arrive before the first has closed the dialog."""
        if not self._answered:
            self._answered = True
            self.dismiss(answer)

    def action_close(self) -> None:
        self.close()

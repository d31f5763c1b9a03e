"""A few lines to fill in. It closes only once they are accepted, so nothing typed is lost."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.events import DescendantFocus
from textual.widgets import Input, Static

from analysis.errors import InputError, suggest
from tui.dashboard.dialog import Dialog
from tui.dashboard.failures import failure

Answers = Mapping[str, str]


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    hint: str = ""
    default: str = ""
    choices: Sequence[str] = ()

    def read(self, typed: str) -> str:
        """What was typed, or the choice that it stands for."""
        typed = typed.strip()
        if not self.choices or typed in self.choices:
            return typed
        alike = [one for one in self.choices if one.lower() == typed.lower()]
        if len(alike) != 1:
            raise InputError(f'There is no {self.name} "{typed}". {suggest(typed, self.choices)}')
        return alike[0]


class Form(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "close"),
        Binding("down", "choose(1)"),
        Binding("up", "choose(-1)"),
    ]

    def __init__(
        self, title: str, fields: Sequence[Field], accept: Callable[[Answers], Awaitable[None]]
    ) -> None:
        super().__init__()
        self._heading, self._accept, self._accepted = title, accept, False
        self._fields = {
            Input(field.default, compact=True, id=field.name): field for field in fields
        }

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as box:
            box.border_title = Text(self._heading)
            box.border_subtitle = "Enter saves · Tab next line · Esc cancels"
            for line, field in self._fields.items():
                with Horizontal():
                    yield Static(Text(field.label), classes="label")
                    yield line
            yield Static(id="hint")
            yield Static(id="mistake")

    def on_descendant_focus(self, event: DescendantFocus) -> None:
        if isinstance(event.widget, Input):
            field = self._fields[event.widget]
            hint = ("↑ ↓ choose. " if field.choices else "") + field.hint
            self.query_one("#hint", Static).update(Text(hint))

    def action_choose(self, step: int) -> None:
        line = self.focused
        if isinstance(line, Input) and (choices := self._fields[line].choices):
            place = choices.index(line.value) + step if line.value in choices else 0
            line.value = choices[place % len(choices)]
            line.select_all()
        elif step > 0:
            self.focus_next()
        else:
            self.focus_previous()

    async def on_input_submitted(self) -> None:
        if self._accepted:  # Enter was pressed twice
            return
        try:
            await self._accept({f.name: f.read(line.value) for line, f in self._fields.items()})
        except Exception as error:
            plain = isinstance(error, InputError)
            mistake = self.query_one("#mistake", Static)
            mistake.update(Text(f"✗ {error if plain else failure('It was NOT saved', error)}"))
            mistake.display = True
        else:
            self._accepted = True
            self.close()

"""The application: its keys, and the workers that keep it current."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
from time import monotonic
from typing import ClassVar, Literal

from textual import work
from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Footer

from analysis.display import label
from analysis.errors import InputError
from analysis.marks import MarkKind
from tui.dashboard.overview import Overview
from tui.dashboard.question import Question
from tui.feeds import Feed, Status

Outcome = Literal["stop-recording"] | None


class Dashboard(App[Outcome]):
    """Shows a feed. `truth` holds a simulation's parameters; `period` is seconds between looks."""

    TITLE = "Headwatch"
    CSS_PATH = "dashboard.tcss"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (130, "-wide")]  # noqa: RUF012 - Textual's own type
    VERTICAL_BREAKPOINTS = [(0, "-short"), (36, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("p", "mark('pump-on')", "Pump on"),
        Binding("o", "mark('pump-off')", "Pump off"),
        Binding("s", "mark('slug')", "Slug"),
        Binding("q", "quit", "Quit"),
        Binding("ctrl+c", "quit", show=False),
    ]

    def __init__(
        self,
        feed: Feed,
        *,
        offer_to_stop: bool = False,
        truth: Mapping[str, float] | None = None,
        period: float = 0.5,
    ) -> None:
        super().__init__()
        self._feed, self._offer_to_stop, self._period = feed, offer_to_stop, period
        self._overview = Overview(feed.plan, truth or {})
        self._status: Status | None = None
        self._status_ready = asyncio.Event()
        self._marked = asyncio.Event()

    def compose(self) -> ComposeResult:
        yield self._overview
        yield Footer()

    def on_ready(self) -> None:
        self._follow_readings()
        self._follow_fit()

    @work(group="readings", exit_on_error=False)
    async def _follow_readings(self) -> None:
        while True:
            try:
                self._status = await asyncio.to_thread(self._feed.status)
                self._overview.show_status(self._status)
            except Exception as error:
                self._status = None
                self._overview.show_failure(_explain("The readings cannot be read", error))
                self._overview.show_status(Status(0.0, "NO READINGS", alarm=True))
            else:
                self._status_ready.set()
            await asyncio.sleep(self._period)

    @work(group="fit", exit_on_error=False)
    async def _follow_fit(self) -> None:
        while True:
            await self._status_ready.wait()
            self._status_ready.clear()
            if (status := self._status) is None:
                continue
            began = monotonic()
            try:
                assessment = await asyncio.to_thread(self._feed.assess, status)
                if self._status:
                    self._overview.show_assessment(assessment, status)
                    self._overview.show_status(self._status)
            except Exception as error:
                self._overview.show_failure(_explain("The fit failed", error))
            # Rest for as long as the fit took, to spare a laptop's battery, unless a mark is made.
            with suppress(TimeoutError):
                await asyncio.wait_for(self._marked.wait(), monotonic() - began)
            self._marked.clear()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "mark" or parameters[0] in self._feed.marks

    def action_mark(self, kind: MarkKind) -> None:
        # The moment is that of the key, however long the answer takes.
        time = self._feed.now()

        def answered(key: str | None) -> None:
            if key == "y":
                self._store_mark(kind, time)

        question = f'Mark "{label(kind)}" at the moment you pressed the key?'
        self.push_screen(Question(question, {"y": "Yes", "n": "No"}), answered)

    @work(group="marks", exit_on_error=False)
    async def _store_mark(self, kind: MarkKind, time: float) -> None:
        try:
            await asyncio.to_thread(self._feed.mark, kind, time)
        except Exception as error:
            message = _explain("The mark was NOT saved", error)
            self.notify(message, severity="error", timeout=30, markup=False)
        else:
            self.notify(f"Marked: {label(kind)}.")
            self._marked.set()

    async def action_quit(self) -> None:
        if not self._offer_to_stop:
            self.exit()
        elif not isinstance(self.screen, Question):
            answers = {"y": "Yes, keep recording", "n": "No, stop the recorder"}
            self.push_screen(Question("Should recording go on?", answers), self._leave)

    def _leave(self, key: str | None) -> None:
        if key is not None:
            self.exit("stop-recording" if key == "n" else None)


def _explain(what: str, error: Exception) -> str:
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return f"{what}. {cause}"

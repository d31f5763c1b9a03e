"""The main view: where each panel sits and what it is given."""

from collections.abc import Mapping

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical, VerticalScroll

from analysis.results import Assessment
from daq.plan import Plan
from tui.dashboard.advice import AdviceBanner
from tui.dashboard.findings import CriteriaPanel, EstimatePanel
from tui.dashboard.plot import FitPlot
from tui.dashboard.sensors import SensorPanel
from tui.dashboard.title import TitleBar
from tui.feeds import Status
from tui.wording import phase_and_time


class Overview(Vertical):
    def __init__(self, plan: Plan, truth: Mapping[str, float]) -> None:
        super().__init__()
        self._plan, self._truth = plan, truth
        self._assessed: tuple[Assessment, Status] | None = None

    def compose(self) -> ComposeResult:
        yield TitleBar()
        yield AdviceBanner()
        with Horizontal(id="middle"):
            yield FitPlot()
            with VerticalScroll(id="findings"):
                yield EstimatePanel()
                yield CriteriaPanel()
        with VerticalScroll(id="sensors"):
            yield SensorPanel()

    def on_mount(self) -> None:
        self.query_one("#sensors").border_title = "Sensors"

    def show_status(self, status: Status) -> None:
        phase = ""
        if self._assessed:
            assessment, then = self._assessed
            # The clock runs on while the next fit is made.
            since = 0.0 if status.ended else max(status.time - then.time, 0.0)
            phase = phase_and_time(assessment, since)
        self.query_one(TitleBar).show(self._plan.name, phase, status)
        self.query_one(SensorPanel).show(status, self._plan.units)

    def show_assessment(self, assessment: Assessment, status: Status) -> None:
        self._assessed = assessment, status
        self.query_one(AdviceBanner).show(assessment.advice, stale=status.alarm)
        self._show_results(assessment)

    def show_failure(self, message: str) -> None:
        """Withdraw the last results, which would otherwise pass for current ones."""
        self._assessed = None
        self.query_one(AdviceBanner).show_failure(message)
        self._show_results(None)

    def _show_results(self, assessment: Assessment | None) -> None:
        units = self._plan.units
        self.query_one(FitPlot).show(assessment, units)
        self.query_one(EstimatePanel).show(assessment, units, self._truth)
        self.query_one(CriteriaPanel).show(assessment)

"""The two loops that keep the screen current: one for the readings, and one for the fit."""

import asyncio
from contextlib import suppress
from time import monotonic

from tui.dashboard.failures import failure
from tui.dashboard.overview import Overview
from tui.dashboard.pages import Known
from tui.feeds import Feed, Status


class Follower:
    def __init__(self, feed: Feed, known: Known, overview: Overview, period: float) -> None:
        self._feed, self._known, self._overview, self._period = feed, known, overview, period
        self._readable = False
        self._looking = asyncio.Lock()  # an older status must not land after a newer one
        self._status_ready, self._changed = asyncio.Event(), asyncio.Event()

    async def follow_readings(self) -> None:
        while True:
            await self._look()
            await asyncio.sleep(self._period)

    async def catch_up(self) -> None:
        """Show an entry or a seek at once, and fit without the usual rest."""
        await self._look()
        self._changed.set()

    async def _look(self) -> None:
        async with self._looking:
            try:
                self._known.status = await asyncio.to_thread(self._feed.status)
                self._overview.show()
            except Exception as error:
                self._readable, last = False, self._known.status
                words = failure("The readings cannot be read", error)
                alarms = {"unreadable": "The dashboard cannot see the readings."}
                self._known.status = Status(
                    last.time, "NO READINGS", last.setup, stale=True, alarms=alarms
                )
                self._overview.show_failure(words)
            else:
                self._readable = True
                self._status_ready.set()

    async def follow_fit(self) -> None:
        while True:
            await self._status_ready.wait()
            self._status_ready.clear()
            self._changed.clear()
            if not self._readable:
                continue
            began, status = monotonic(), self._known.status
            try:
                assessment = await asyncio.to_thread(self._feed.assess, status)
                if self._readable:
                    self._overview.show_assessment(assessment, status)
            except Exception as error:
                self._overview.show_failure(failure("The fit failed", error))
            took = monotonic() - began
            if not self._changed.is_set():
                # A past that cannot be fitted leaves a gap in one plot, and says nothing of now.
                with suppress(Exception):
                    await asyncio.to_thread(self._feed.recall)
            # Rest for as long as the fit took, to spare a laptop's battery.
            with suppress(TimeoutError):
                await asyncio.wait_for(self._changed.wait(), began + 2 * took - monotonic())

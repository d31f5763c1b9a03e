"""Simulated time that stands still while anything is under way."""

import asyncio
import heapq
from itertools import count
from typing import Any

_Sleeper = tuple[float, int, asyncio.Future[None], asyncio.Task[Any]]


class SteppedClock:
    """Wakes one sleeper at a time, and moves on only when it has gone back to sleep or ended.

    An exchange thus takes no simulated time, and a busy computer leaves no trace in the data.
    """

    def __init__(self, start: float) -> None:
        self._now = start
        self._sleepers: list[_Sleeper] = []
        self._order = count()
        self._awake: asyncio.Task[Any] | None = None
        self._settled = asyncio.Event()

    def now(self) -> float:
        return self._now

    async def sleep_until(self, moment: float) -> None:
        task = asyncio.current_task()
        assert task is not None
        alarm = asyncio.get_running_loop().create_future()
        heapq.heappush(self._sleepers, (moment, next(self._order), alarm, task))
        self._settle(task)
        await alarm

    def _settle(self, task: asyncio.Task[Any]) -> None:
        if task is self._awake:
            self._settled.set()

    @property
    def next_alarm(self) -> float:
        """When the next sleeper is due, or the present if there is none."""
        return max(self._now, self._sleepers[0][0]) if self._sleepers else self._now

    async def advance_to(self, moment: float) -> None:
        """Run everything that is due up to and including `moment`."""
        await asyncio.sleep(0)  # lets tasks that were just created reach their first sleep
        while self._sleepers and self._sleepers[0][0] <= moment:
            due, _, alarm, task = heapq.heappop(self._sleepers)
            if alarm.cancelled():
                await asyncio.sleep(0)  # a poller that only looked up goes back to sleep
                continue
            self._now, self._awake = max(self._now, due), task
            self._settled.clear()
            task.add_done_callback(self._settle)
            alarm.set_result(None)
            await self._settled.wait()
            task.remove_done_callback(self._settle)
        self._now = max(self._now, moment)

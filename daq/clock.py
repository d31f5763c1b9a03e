"""The recorder's sense of time, which a simulation can replace."""

import asyncio
import time
from typing import Protocol


class Clock(Protocol):
    """Stamps readings and spaces them. Time-outs and the heartbeat keep to real time."""

    def now(self) -> float:
        """Unix seconds. Any thread may ask."""

    async def sleep_until(self, moment: float) -> None: ...


class SystemClock:
    def now(self) -> float:
        return time.time()

    async def sleep_until(self, moment: float) -> None:
        await asyncio.sleep(max(0.0, moment - self.now()))

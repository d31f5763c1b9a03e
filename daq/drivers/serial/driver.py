"""What the drivers of a serial line share: its opening, its loss and its return."""

import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from analysis.errors import InputError
from daq.drivers.driver import RETRY_AFTER, Context
from daq.drivers.serial.line import SerialLine
from daq.plan import Sensor

_REPORT_EVERY = 10.0  # s, so that a flood of input does not become a flood of events


class SerialDriver:
    def __init__(self, sensors: Sequence[Sensor], line: SerialLine, context: Context) -> None:
        self.sensors = sensors
        self._line = line
        self._context = context
        self._dropped: Counter[str] = Counter()
        self._next_report = 0.0

    async def open(self) -> None:
        await self._line.open()

    async def close(self) -> None:
        await self._line.close()
        self._report_dropped(at_once=True)

    async def _reopen(self) -> None:
        line, clock, sink = self._line, self._context.clock, self._context.sink
        for sensor in self.sensors:
            sink.fault(sensor.name, f"port {line.name} was lost. {line.cure}")
        before = line.device
        while not line.is_open:
            await clock.sleep_until(clock.now() + RETRY_AFTER)
            with suppress(InputError):
                await line.open()
        if line.device != before:
            sink.note("port-renamed", text=f"the adapter of {before} is back as {line.device}.")

    def _report_dropped(self, *, at_once: bool = False) -> None:
        """Not while the line's thread may be counting."""
        if self._dropped and (at_once or time.monotonic() >= self._next_report):
            counts = "; ".join(f"{count} {what}" for what, count in self._dropped.items())
            self._context.sink.note("dropped", text=f"lines on {self._line.name}: {counts}.")
            self._dropped.clear()
            self._next_report = time.monotonic() + _REPORT_EVERY

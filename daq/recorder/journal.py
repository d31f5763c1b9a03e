"""The queue between the drivers and the disk."""

import asyncio
import os
import sqlite3
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from daq.clock import Clock
from daq.drivers import Cadence
from daq.store import Event, Heartbeat, Reading, Store

STOP_REQUEST = "stop_requested"  # a status key that anyone may set

_HEARTBEAT_EVERY = 0.5
_COMMIT_SPACING = 0.02  # bounds the number of disk flushes, however fast readings come


class Journal:
    """Commits all that has gathered, on another thread, so that polling never waits for the disk.

    Nothing leaves the queue until it is committed.
    """

    def __init__(self, store: Store, clock: Clock, cadence: Cadence) -> None:
        self._store = store
        self._clock = clock
        self._cadence = cadence
        self._readings: list[Reading] = []
        self._events: list[Event] = []
        self._callbacks: list[Callable[[], None]] = []
        self._faults: dict[str, str] = {}
        self._news = asyncio.Event()
        self._writing = asyncio.Lock()
        self._failing = False
        self._ending = False

    @property
    def unwritten(self) -> int:
        return len(self._readings)

    def add(self, readings: Sequence[Reading], committed: Callable[[], None] | None = None) -> None:
        for reading in readings:
            if reading.fault:
                self.fault(reading.sensor, reading.fault)
            elif self._faults.pop(reading.sensor, None):
                self.note("fault-cleared", reading.sensor)
        self._readings += readings
        if committed:
            self._callbacks.append(committed)
        self._news.set()

    def fault(self, sensor: str, text: str) -> None:
        if self._faults.get(sensor) != text:
            self._faults[sensor] = text
            self.note("fault", sensor, text)

    def note(self, kind: str, subject: str | None = None, text: str = "") -> None:
        self._events.append(Event(self._clock.now(), kind, subject, text=text))
        self._news.set()

    async def commit(self, *, running: bool = True) -> None:
        """Write what has gathered, with a heartbeat. Raises sqlite3.Error if the disk will not."""
        async with self._writing:
            readings, events, callbacks = self._readings[:], self._events[:], self._callbacks[:]
            now = self._clock.now()
            heartbeat = Heartbeat(
                now,
                time.time(),
                os.getpid(),
                running,
                {**self._faults},
                self._cadence.expected(now),
            )
            await asyncio.to_thread(self._store.write, readings, events, heartbeat.as_status())
            del self._readings[: len(readings)], self._events[: len(events)]
            del self._callbacks[: len(callbacks)]
            for callback in callbacks:
                callback()

    async def keep(self, stop: asyncio.Event) -> None:
        """Commit until `end`. Sets `stop` when someone asks for that through the database."""
        while not self._ending:
            self._news.clear()
            try:
                await self.commit()
                async with self._writing:
                    if self._store.status(STOP_REQUEST):
                        stop.set()
                self._failing = False
            except sqlite3.Error as error:
                if not self._failing:
                    self.note("fault", text=f"the database could not be written ({error}).")
                self._failing = True
            await asyncio.sleep(_HEARTBEAT_EVERY if self._failing else _COMMIT_SPACING)
            with suppress(TimeoutError):
                await asyncio.wait_for(self._news.wait(), _HEARTBEAT_EVERY)

    def end(self) -> None:
        """Let `keep` return. Cancelling it could leave a commit under way on its thread."""
        self._ending = True
        self._news.set()

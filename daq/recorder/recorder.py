"""A recording, from opening the instruments to the last commit."""

import asyncio
import sqlite3
from collections.abc import Callable
from contextlib import AsyncExitStack
from pathlib import Path
from typing import Self
from uuid import uuid4

from analysis.errors import InputError
from daq.clock import Clock, SystemClock
from daq.drivers import Cadence, Context, Driver, build_drivers
from daq.drivers.driver import RETRY_AFTER
from daq.plan import Plan
from daq.recorder.journal import STOP_REQUEST, Journal
from daq.recorder.lock import sole_recorder
from daq.recorder.loop import cancel, run_until, run_until_interrupted
from daq.store import Store


class Recorder:
    """Records for as long as it is entered. `stop` is set when it has been asked to end."""

    def __init__(
        self,
        plan: Plan,
        database: Path,
        clock: Clock,
        stop: asyncio.Event,
        cadence: Cadence | None = None,
    ) -> None:
        if not plan.sensors:
            raise InputError(f"{plan.path} has no sensors to record. Add a [[sensors]] table.")
        self._plan = plan
        self._database = database
        self._clock = clock
        self._stop = stop
        self._cadence = cadence or Cadence(plan)

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            stack.enter_context(sole_recorder(self._database))
            self._unused = not self._database.exists()
            stack.callback(self._remove_if_unused)
            store = stack.enter_context(Store(self._database, create=True))
            self._journal = Journal(store, self._clock, self._cadence)
            identity = store.status("identity") or uuid4().hex
            context = Context(self._clock, self._cadence, self._journal, identity)
            drivers = build_drivers(self._plan.sensors, context)
            for driver in drivers:
                stack.push_async_callback(driver.close)
                await self._open(driver)
            await self._begin(store, identity)
            self._keeping = asyncio.create_task(self._journal.keep(self._stop))
            # A recorder that cannot write must end, and not seem to carry on.
            self._keeping.add_done_callback(lambda _: self._stop.set())
            self._running = [asyncio.create_task(self._supervise(driver)) for driver in drivers]
            # Before the drivers close, so that the last messages are acknowledged.
            stack.push_async_callback(self._finish)
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._stack.aclose()

    async def commit(self) -> None:
        """Return once every reading taken so far is in the database."""
        await self._journal.commit()

    def _remove_if_unused(self) -> None:
        if self._unused:
            self._database.unlink(missing_ok=True)

    async def _open(self, driver: Driver) -> None:
        try:
            await driver.open()
        except InputError as error:
            name = driver.sensors[0].name
            raise InputError(f'{self._plan.path}: sensor "{name}": {error}') from None

    async def _begin(self, store: Store, identity: str) -> None:
        self._unused = False
        try:
            store.save_plan(self._plan, self._clock.now())
            store.write(status={"identity": identity, STOP_REQUEST: False})
            self._journal.note("recorder-start")
            await self._journal.commit()
        except sqlite3.Error as error:
            raise InputError(self._unwritable(error)) from None

    async def _supervise(self, driver: Driver) -> None:
        while True:
            try:
                await driver.run()
            except Exception as error:  # one driver's surprise must not end the test's recording
                for sensor in driver.sensors:
                    self._journal.fault(sensor.name, f"its driver failed ({error!r}).")
                await asyncio.sleep(RETRY_AFTER)

    async def _finish(self) -> None:
        await cancel(self._running)
        self._journal.end()
        await asyncio.wait([self._keeping])
        self._journal.note("recorder-stop")
        try:
            await self._journal.commit(running=False)
        except sqlite3.Error as error:
            lost = f" The last {self._journal.unwritten} readings are not in it."
            raise InputError(self._unwritable(error) + lost) from None
        self._keeping.result()

    def _unwritable(self, error: sqlite3.Error) -> str:
        return (
            f"{self._database} cannot be written ({error}). "
            "Free some disk space, or close the program that has it locked."
        )


def record(
    plan: Plan,
    database: Path,
    *,
    duration: float | None = None,
    clock: Clock | None = None,
    on_ready: Callable[[], None] | None = None,
) -> None:
    """Record until Ctrl-C, SIGTERM, `stop_recorder`, or the end of `duration` seconds."""
    timing = clock or SystemClock()

    async def expire(stop: asyncio.Event) -> None:
        if duration is not None:
            await timing.sleep_until(timing.now() + duration)
            stop.set()

    async def main(stop: asyncio.Event) -> None:
        async with Recorder(plan, database, timing, stop):
            if on_ready:
                on_ready()
            await run_until(stop, expire(stop))

    run_until_interrupted(main)

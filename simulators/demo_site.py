"""The demo's second process: virtual instruments and the recorder, on simulated time.

It reads a pickled world and database path, then one order after another, from standard input.
It answers each on standard output, and ends when its input does.
"""

import asyncio
import math
import os
import pickle
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from analysis.errors import InputError
from daq.drivers import Cadence
from daq.plan import Plan, Sensor
from daq.recorder import Recorder
from daq.store import Store
from daq.system.event_loop import run_until, run_until_interrupted
from simulators.clock import SteppedClock
from simulators.rig import Rig
from simulators.world import EASING, World

_BASELINE_READINGS = 200
_READINGS_BEFORE_CHANGE = 10
_FRAME = 0.05  # real seconds between steps of a paced clock
_PATIENCE = 60.0  # real seconds; no load should pass for a silent instrument


class _EasingCadence(Cadence):
    """Fast around a change and ever slower after it. A recorded world keeps its own pace."""

    def __init__(self, plan: Plan, world: World) -> None:
        super().__init__(plan)
        self._world = world
        self.changed: float | None = None

    def interval(self, sensor: Sensor, time: float) -> float:
        world = self._world
        if not world.follows_advice:
            return world.spacing(time)
        if self.changed is None:
            return max(world.interval, world.baseline / _BASELINE_READINGS)
        return max(world.interval, EASING * (time - self.changed))

    def expected(self, time: float) -> dict[str, float]:
        return {sensor.name: self.interval(sensor, time) for sensor in self.plan.sensors}


class _Site:
    """Carries out the crew's orders. Times in them count from the last change."""

    def __init__(self, world: World, database: Path) -> None:
        self._world = world
        self._database = database
        self._origin = float(round(time.time()))
        self._clock = SteppedClock(self._origin)

    async def run(
        self, orders: BinaryIO, answer: Callable[[Any], None], stop: asyncio.Event
    ) -> None:
        world, clock, database = self._world, self._clock, self._database
        rig = Rig(world, clock, plan_path=world.plan.path, timeout=_PATIENCE)
        async with rig as self._rig:
            self._cadence = _EasingCadence(rig.plan, world)
            async with Recorder(rig.plan, database, clock, stop, self._cadence) as self._recorder:
                with Store(database) as self._store:
                    obey = self._obey(_listen(orders, stop), answer)
                    await run_until(stop, rig.transmit(self._cadence), obey)

    async def _obey(self, orders: asyncio.Queue[Any], answer: Callable[[Any], None]) -> None:
        await self._clock.advance_to(self._origin)
        while True:
            await self._commit()
            answer(None)
            match await orders.get():
                case ("advance", elapsed, seconds):
                    await self._advance(self._origin + elapsed, seconds)
                case ("begin",):
                    await self._change(self._world.begin)
                case ("end",):
                    await self._change(self._world.end)

    async def _advance(self, moment: float, seconds: float) -> None:
        start, real_start = self._clock.now(), time.monotonic()
        frames = math.ceil(seconds / _FRAME)
        for frame in range(1, frames):
            await self._clock.advance_to(start + (moment - start) * frame / frames)
            await asyncio.sleep(real_start + seconds * frame / frames - time.monotonic())
        await self._clock.advance_to(moment)

    async def _change(self, act: Callable[[float], None]) -> None:
        """Speed the readings up first, as a crew would, so that the moment is well caught."""
        clock, interval = self._clock, self._world.interval
        self._cadence.changed = math.inf
        await clock.advance_to(clock.next_alarm + (_READINGS_BEFORE_CHANGE + 0.5) * interval)
        # Recorded values are met at their own times; a real switch falls between two readings.
        self._origin = clock.now() if self._world.follows_advice else clock.next_alarm
        self._cadence.changed = self._origin
        act(self._origin)

    async def _commit(self) -> None:
        """Wait until every reading up to now is in the database, those still at the broker too."""
        await self._recorder.commit()
        if well := self._rig.radio_well:
            async with asyncio.timeout(_PATIENCE):
                while self._store.last_heard(well) < self._rig.last_published:
                    await asyncio.sleep(0.005)


def _listen(source: BinaryIO, stop: asyncio.Event) -> asyncio.Queue[Any]:
    loop, orders = asyncio.get_running_loop(), asyncio.Queue[Any]()

    def relay() -> None:
        with suppress(RuntimeError):  # the loop may have closed first
            try:
                while True:
                    loop.call_soon_threadsafe(orders.put_nowait, pickle.load(source))
            except (EOFError, OSError, pickle.UnpicklingError):
                loop.call_soon_threadsafe(stop.set)

    threading.Thread(target=relay, daemon=True).start()
    return orders


def main() -> None:
    # Private copies: a stray print cannot garble an answer, nor a blocked read hold up the exit.
    orders, answers = os.fdopen(os.dup(0), "rb"), os.dup(1)
    os.dup2(2, 1)

    def answer(message: Any) -> None:
        with suppress(OSError):
            os.write(answers, pickle.dumps(message))

    site = _Site(*pickle.load(orders))
    try:
        run_until_interrupted(lambda stop: site.run(orders, answer, stop))
    except InputError as error:
        answer(error)


if __name__ == "__main__":
    main()

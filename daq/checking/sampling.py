"""A few readings from each sensor, taken through the recorder's own drivers."""

import asyncio
import platform
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from zlib import crc32

from analysis.errors import InputError
from daq.drivers import Cadence, Context, Driver, build_drivers
from daq.plan import Plan, Sensor
from daq.store import Reading
from daq.system.clock import SystemClock
from daq.system.event_loop import cancel

FRESH = 60.0  # s; an older message was kept by the broker, and says nothing of the sensor now

_READINGS = 3  # the scatter of a few shows what one reading can hide
_FAULTS = 2  # a first contact may fail
_LONGEST_POLL = 120.0  # s; every poll ends by itself, but an SDI-12 sensor may ask for minutes


@dataclass
class Sample:
    readings: deque[Reading] = field(default_factory=lambda: deque(maxlen=_READINGS))
    faults: deque[str] = field(default_factory=lambda: deque(maxlen=_FAULTS))
    remarks: list[str] = field(default_factory=list)


class _Brisk(Cadence):
    def interval(self, sensor: Sensor, time: float) -> float:
        return 0.1


class _Samples:
    """A sink that stores nothing."""

    def __init__(self, sensors: Sequence[Sensor]) -> None:
        self.by_name = {sensor.name: Sample() for sensor in sensors}

    def add(self, readings: Sequence[Reading], committed: Callable[[], None] | None = None) -> None:
        for reading in sorted(readings, key=lambda reading: reading.time):
            self.by_name[reading.sensor].readings.append(reading)
        if committed:
            committed()

    def fault(self, sensor: str, text: str) -> None:
        self.by_name[sensor].faults.append(text)

    def note(self, kind: str, subject: str | None = None, text: str = "") -> None:
        if (sample := self.by_name.get(subject or "")) and text and text not in sample.remarks:
            sample.remarks.append(text)


async def take_samples(plan: Plan, sensors: Sequence[Sensor], wait: float) -> dict[str, Sample]:
    """`wait` is for the sensors that cannot be asked, and send when they please."""
    sink = _Samples(sensors)
    # Never a test's identity, or a broker would hand us the recorder's session. It is always the
    # same, so that checks do not leave session after session behind.
    identity = f"check{crc32(platform.node().encode()):08x}"
    context = Context(SystemClock(), _Brisk(plan), sink, identity)
    drivers = build_drivers(sensors, context)
    await asyncio.gather(*(_sample(driver, plan, sink, wait) for driver in drivers))
    return sink.by_name


async def _sample(driver: Driver, plan: Plan, sink: _Samples, wait: float) -> None:
    polled = {sensor.name: is_polled(sensor, plan) for sensor in driver.sensors}

    def is_done(name: str, waited: float) -> bool:
        sample = sink.by_name[name]
        if not polled[name]:
            return waited > wait or any(time.time() - r.time < FRESH for r in sample.readings)
        enough = len(sample.readings) >= (1 if waited > wait else _READINGS)
        failed = not sample.readings and len(sample.faults) >= _FAULTS
        return enough or failed or waited > max(wait, _LONGEST_POLL)

    tasks = []
    try:
        await driver.open()
        tasks.append(asyncio.create_task(driver.run()))
        began = time.monotonic()
        while not all(is_done(name, time.monotonic() - began) for name in polled):
            for ended in (await asyncio.wait(tasks, timeout=0.02))[0]:
                ended.result()
    except InputError as error:
        for name in polled:
            sink.fault(name, str(error))
    finally:
        await cancel(tasks)
        await driver.close()


def is_polled(sensor: Sensor, plan: Plan) -> bool:
    return bool(sensor.port) and sensor.instrument(plan.path.parent).is_polled

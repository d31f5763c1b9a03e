import asyncio
import time

from daq.drivers import Cadence
from daq.system.clock import SystemClock
from simulators.instruments import Bus, Transducer, serve_on_socket
from tests.running import keller, until


def steady():
    return Transducer(lambda: 1.0)


async def test_dead_devices_leave_the_line_to_the_others_and_may_return(driving):
    devices = {1: steady()}
    async with serve_on_socket(Bus(devices)) as port:
        dead = [keller(port, f"s{n}", address=n, timeout="30 ms") for n in (2, 3)]
        async with driving(keller(port), *dead) as sink:
            await until(lambda: len(sink.faults) >= 7)
            assert len(sink.readings) > len(sink.faults)
            devices[2] = steady()
            await until(lambda: sink.values("s2"))
    assert all(name != "level" and "A and B wires" in text for name, text in sink.faults)


async def test_a_waiting_poller_follows_a_cadence_that_quickens(driving):
    class Sudden(Cadence):
        pace = 3600.0

        def interval(self, sensor, time):
            return Sudden.pace

    async with (
        serve_on_socket(Bus({1: steady(), 2: steady()})) as port,
        driving(keller(port), keller(port, "s2", address=2), cadence=Sudden) as sink,
    ):
        await until(lambda: len(sink.readings) == 2)
        await asyncio.sleep(0.3)
        assert len(sink.readings) == 2
        Sudden.pace = 0.0
        await until(lambda: min(len(sink.values("level")), len(sink.values("s2"))) > 20)


async def test_polling_goes_on_when_the_clock_is_set_back(driving):
    class SteppingClock(SystemClock):
        step = 0

        def now(self):
            return time.time() + self.step

    clock = SteppingClock()
    async with (
        serve_on_socket(Bus({1: steady()})) as port,
        driving(keller(port), clock=clock) as sink,
    ):
        await until(lambda: sink.readings)
        clock.step, before = -3600, len(sink.readings)
        await until(lambda: len(sink.readings) > before + 3)
    assert sink.readings[-1].time < sink.readings[0].time

import asyncio
import math
import socket
import sys
import time
from itertools import count

import pytest
from pymodbus import FramerType
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from analysis.errors import InputError
from daq.clock import SystemClock
from simulators.instruments import Bus, Flowmeter, Transducer, serve_on_pty, serve_on_socket

BAR_PER_METRE = 0.0980665
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")


def keller(port, name="level", **keys):
    return {"name": name, "profile": "keller-series-30", "port": port, "timeout": "10 s"} | keys


def tuf(port):
    return keller(port, "flow", profile="tuf-2000m", address=2)


@pytest.mark.parametrize("serve", [serve_on_socket, pytest.param(serve_on_pty, marks=posix)])
@pytest.mark.parametrize("habits", [{}, {"echo": True, "padding": 2}])
async def test_several_devices_on_one_line(driving, serve, habits):
    bus = Bus({1: Transducer(lambda: 10.0), 2: Flowmeter(lambda: 0.005)}, **habits)
    async with serve(bus) as port, driving(keller(port), tuf(port)) as sink:
        await sink.until(lambda: len(sink.values("flow")) >= 3)
    assert sink.values("level")[:3] == pytest.approx([10 * BAR_PER_METRE] * 3)
    assert sink.values("flow")[:3] == pytest.approx([18.0] * 3)
    assert {(r.sensor, r.unit) for r in sink.readings} == {("level", "bar"), ("flow", "m3/h")}
    assert not sink.faults


async def test_against_pymodbus(driving):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = probe.getsockname()
    meter = [
        SimData(0, values=[0x0651, 0x3F9E], datatype=DataType.REGISTERS),
        SimData(71, values=0, datatype=DataType.REGISTERS),
    ]
    devices = [
        SimDevice(1, [SimData(2, values=0.75, datatype=DataType.FLOAT32)]),
        SimDevice(2, meter),
        SimDevice(3, [SimData(100, values=0, datatype=DataType.REGISTERS)]),
    ]
    server = ModbusTcpServer(devices, framer=FramerType.RTU, address=address)
    await server.serve_forever(background=True)
    port = f"socket://127.0.0.1:{address[1]}"
    try:
        async with driving(keller(port), tuf(port), keller(port, "other", address=3)) as sink:
            await sink.until(lambda: sink.faults and sink.values("flow"))
    finally:
        await server.shutdown()
    assert sink.values("level")[0] == 0.75
    assert sink.values("flow")[0] == pytest.approx(1.2345678)
    assert sink.faults[0][0] == "other"
    assert "unknown register" in sink.faults[0][1]


async def test_untrustworthy_values_are_marked(driving):
    levels = iter([math.nan, math.inf])
    bus = Bus({1: Transducer(lambda: next(levels, 1.0)), 2: Flowmeter(lambda: 0.01, 0b1100)})
    async with serve_on_socket(bus) as port, driving(keller(port), tuf(port)) as sink:
        await sink.until(lambda: sink.values("level"))
    faults = [r.fault for r in sink.readings if r.sensor == "level"]
    assert faults[:3] == ["the sensor reports a failure", "out of range", None]
    assert {r.fault for r in sink.readings if r.sensor == "flow"} == {"poor signal, empty pipe"}


async def test_a_dead_device_leaves_the_line_to_the_others(driving):
    async with serve_on_socket(Bus({1: Transducer(lambda: 1.0)})) as port:
        dead = tuf(port) | {"timeout": "50 ms"}
        async with driving(keller(port), dead) as sink:
            await sink.until(lambda: len(sink.faults) >= 4)
    assert len(sink.values("level")) > len(sink.faults)
    assert all(name == "flow" and "M63" in text for name, text in sink.faults)


async def test_values_line_up_again_after_a_late_reply(driving):
    asked = count(1)

    def level():
        number = next(asked)
        if number == 2:
            time.sleep(0.45)
        return number / BAR_PER_METRE

    bus = Bus({1: Transducer(level)})
    async with serve_on_socket(bus) as port, driving(keller(port, timeout="0.3 s")) as sink:
        await sink.until(lambda: len(sink.readings) >= 4)
    assert sink.faults
    assert 2 not in sink.values("level")


async def test_a_lost_port_is_opened_again(driving):
    bus = Bus({1: Transducer(lambda: 1.0)})
    first = serve_on_socket(bus)
    port = await first.__aenter__()
    async with driving(keller(port)) as sink:
        await sink.until(lambda: sink.readings)
        await first.__aexit__(None, None, None)
        await sink.until(lambda: sink.faults)
        before = len(sink.readings)
        async with serve_on_socket(bus, int(port.rpartition(":")[2])):
            await sink.until(lambda: len(sink.readings) > before)
    assert f"port {port} was lost" in sink.faults[0][1]


async def test_polling_goes_on_when_the_clock_is_set_back(driving):
    class SteppingClock(SystemClock):
        offset = 0

        def now(self):
            return time.time() + self.offset

    clock = SteppingClock()
    async with (
        serve_on_socket(Bus({1: Transducer(lambda: 1.0)})) as port,
        driving(keller(port), clock=clock) as sink,
    ):
        await sink.until(lambda: sink.readings)
        clock.offset, before = -3600, len(sink.readings)
        await sink.until(lambda: len(sink.readings) > before + 3)
    assert sink.readings[-1].time < sink.readings[0].time


@posix
async def test_a_port_in_use_is_refused(driving):
    async with serve_on_pty(Bus({1: Transducer(lambda: 1.0)})) as port, driving(keller(port)):
        with pytest.raises(InputError, match="is in use"):
            await asyncio.wait_for(driving(keller(port)).__aenter__(), 30)


@pytest.mark.parametrize(
    ("keys", "message"), [({}, "its own address"), ({"address": 2, "baud": 115200}, "differ")]
)
async def test_devices_that_cannot_share_a_line(driving, tmp_path, keys, message):
    port = str(tmp_path / "port")
    with pytest.raises(InputError, match=message):
        await driving(keller(port), keller(port, "other", **keys)).__aenter__()

from contextlib import AsyncExitStack

import pytest

from analysis.errors import InputError
from daq.drivers.serial import driver as serial_driver
from daq.drivers.serial import ports as serial_ports
from daq.drivers.serial.ports import Adapter, Port, resolve
from simulators.instruments import Bus, Transducer, serve_on_pty, serve_on_socket
from tests.running import keller, needs_pty, until


def well(metres, **faults):
    return Bus({1: Transducer(lambda: metres)}, **faults)


def usb(name, number="A1", socket="1-1"):
    return Port(name, "", (0x403, 0x6001), number, socket)


@pytest.fixture
def plugged(monkeypatch):
    ports = []
    monkeypatch.setattr(serial_ports, "list_ports", lambda: ports)
    monkeypatch.setattr(serial_driver, "RETRY_AFTER", 0.05)
    return ports


@pytest.mark.usefixtures("plugged")
async def test_a_port_lost_in_the_middle_of_a_read_is_opened_again(driving):
    bus = well(1.0, mishaps=[None, "lost"])
    async with AsyncExitStack() as first:
        port = await first.enter_async_context(serve_on_socket(bus))
        async with driving(keller(port)) as sink:
            await until(lambda: not bus.mishaps)
            await first.aclose()
            await until(lambda: sink.faults)
            async with serve_on_socket(bus, int(port.rpartition(":")[2])):
                await until(lambda: len(sink.readings) > 1)
    assert f"port {port} was lost" in sink.faults[0][1]


@needs_pty
async def test_an_adapter_that_returns_under_another_name_is_found(driving, plugged):
    async with (
        AsyncExitStack() as first,
        serve_on_pty(well(2.0)) as new,
        serve_on_pty(well(50.0)) as stranger,
    ):
        old = await first.enter_async_context(serve_on_pty(well(1.0)))
        plugged[:] = [usb(old)]
        async with driving(keller(old)) as sink:
            await until(lambda: sink.readings)
            plugged[:] = [usb(stranger, "B2")]
            await first.aclose()
            await until(lambda: sink.faults)
            plugged.append(usb(new, socket="1-2"))
            await until(lambda: sink.values("level")[-1] > 0.15)
    assert {round(bar / 0.0980665) for bar in sink.values("level")} == {1, 2}
    assert sink.notes == [("port-renamed", None, f"the adapter of {old} is back as {new}.")]


@pytest.mark.parametrize("number", [None, "0001"], ids=["no serial number", "the same one"])
def test_twin_adapters_are_told_apart_by_their_sockets(plugged, number):
    plugged[:] = [usb("COM3", number, "1-1"), usb("COM4", number, "1-2")]
    adapter = Adapter.behind("COM3")
    plugged[:] = [usb("COM3", number, "1-2")]
    assert adapter.present_name() is None
    plugged.append(usb("COM7", number, "1-1"))
    assert adapter.present_name() == "COM7"


def test_the_channels_of_one_adapter_are_not_mixed_up(plugged):
    plugged[:] = [usb("COM3", socket="1-1:1.0"), usb("COM4", socket="1-1:1.1")]
    adapter = Adapter.behind("COM4")
    plugged[:] = [usb("COM8", socket="2-1:1.0"), usb("COM9", socket="2-1:1.1")]
    assert adapter.present_name() == "COM9"


def test_a_port_named_by_serial_number(plugged):
    plugged[:] = [usb("COM3", "B2"), usb("COM4"), usb("COM5", "B2")]
    assert resolve("usb:A1") == "COM4"
    with pytest.raises(InputError, match="no adapter has serial number C3"):
        resolve("usb:C3")
    with pytest.raises(InputError, match="COM3 and COM5 share"):
        resolve("usb:B2")


@pytest.mark.parametrize("serve", [serve_on_socket, pytest.param(serve_on_pty, marks=needs_pty)])
async def test_a_second_program_on_a_port_is_refused(driving, serve):
    async with serve(well(1.0)) as port:
        async with driving(keller(port)) as first:
            with pytest.raises(InputError, match="is in use"):
                await driving(keller(port)).__aenter__()
            before = len(first.readings)
            await until(lambda: len(first.readings) > before)
        assert not first.faults
        async with driving(keller(port)) as later:
            await until(lambda: later.readings)

"""A virtual RS-485 line, reached through a loopback socket or a pseudo-terminal."""

import asyncio
import os
import struct
import sys
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass

from analysis.errors import InputError
from simulators.instruments.devices import Device

_REQUEST_LENGTH = 8


def _sealed(body: bytes) -> bytes:
    """With its CRC, worked bit by bit and not by the driver's code."""
    value = 0xFFFF
    for byte in body:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ 0xA001 if value & 1 else value >> 1
    return body + struct.pack("<H", value)


@dataclass
class Bus:
    """Devices by their Modbus address, and the habits of the adapter in front of them."""

    devices: Mapping[int, Device]
    echo: bool = False
    padding: int = 0  # zero bytes before and after each reply

    def respond(self, received: bytearray) -> bytes:
        """Take the whole requests out of `received`, and give what the line sends back."""
        sent = b""
        while len(received) >= _REQUEST_LENGTH:
            request = bytes(received[:_REQUEST_LENGTH])
            if _sealed(request[:-2]) != request:
                del received[0]
                continue
            del received[:_REQUEST_LENGTH]
            if self.echo:
                sent += request
            if reply := self._reply(request):
                sent += bytes(self.padding) + _sealed(reply) + bytes(self.padding)
        return sent

    def _reply(self, request: bytes) -> bytes | None:
        device, function, address, count = struct.unpack(">BBHH", request[:-2])
        if device not in self.devices:
            return None
        if function != 3:
            return bytes([device, function | 0x80, 1])
        if (data := self.devices[device].read(address, count)) is None:
            return bytes([device, function | 0x80, 2])
        return bytes([device, function, len(data)]) + data


@asynccontextmanager
async def serve_on_socket(bus: Bus, port: int = 0) -> AsyncIterator[str]:
    """Serve the bus on a loopback port, by default a free one, and give its pyserial URL."""
    clients: list[asyncio.Transport] = []

    class Connection(asyncio.Protocol):
        def connection_made(self, transport: asyncio.BaseTransport) -> None:
            assert isinstance(transport, asyncio.Transport)
            self.transport, self.received = transport, bytearray()
            clients.append(transport)

        def data_received(self, data: bytes) -> None:
            self.received += data
            self.transport.write(bus.respond(self.received))

        def connection_lost(self, _: Exception | None) -> None:
            clients.remove(self.transport)

    server = await asyncio.get_running_loop().create_server(Connection, "127.0.0.1", port)
    try:
        yield f"socket://127.0.0.1:{server.sockets[0].getsockname()[1]}"
    finally:
        server.close()
        for client in clients:
            client.abort()
        await server.wait_closed()


@asynccontextmanager
async def serve_on_pty(bus: Bus) -> AsyncIterator[str]:
    """Serve the bus on a pseudo-terminal, and give its device name."""
    if sys.platform == "win32":
        raise InputError("Windows has no pseudo-terminals. Use the socket:// port instead.")
    import tty

    # Our own copy of the far end keeps the terminal alive between its users.
    near, far = os.openpty()
    tty.setraw(far)
    os.set_blocking(near, False)
    received = bytearray()

    def answer() -> None:
        with suppress(BlockingIOError):
            received.extend(os.read(near, 1024))
            os.write(near, bus.respond(received))

    loop = asyncio.get_running_loop()
    loop.add_reader(near, answer)
    try:
        yield os.ttyname(far)
    finally:
        loop.remove_reader(near)
        os.close(near)
        os.close(far)

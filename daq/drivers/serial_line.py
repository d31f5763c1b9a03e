"""A serial port, and the one thread that may touch it."""

import asyncio
import errno
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

import serial
from serial.tools.list_ports import comports

from analysis.errors import InputError
from daq.profiles import LineSettings

if sys.platform == "win32":
    _PORT_ERRORS: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    # pyserial lets termios.error through when an adapter is pulled out.
    _PORT_ERRORS = (OSError, termios.error)

_PARITIES = {"none": serial.PARITY_NONE, "even": serial.PARITY_EVEN, "odd": serial.PARITY_ODD}
# Changing pyserial's time-out reconfigures the port, so longer waits are made of these.
_READ_SLICE = 0.02

Result = TypeVar("Result")


class PortLost(Exception):
    """The port failed and has been closed."""


class SerialLine:
    """`send`, `receive` and `drain` block, and belong in a function given to `call`."""

    def __init__(self, name: str, settings: LineSettings) -> None:
        self.name = name
        self._settings = settings
        self._port: serial.Serial | None = None
        self._thread = ThreadPoolExecutor(1, thread_name_prefix=name)
        self._last_traffic = 0.0
        # Frames are told apart by 3.5 characters of silence. A network gateway adds its own.
        self._gap = 0.0 if name.startswith("socket://") else max(3.5 * 11 / settings.baud, 0.00175)

    @property
    def is_open(self) -> bool:
        return self._port is not None

    async def call(self, work: Callable[[], Result]) -> Result:
        return await asyncio.get_running_loop().run_in_executor(self._thread, work)

    async def open(self) -> None:
        await self.call(self._open)

    async def close(self) -> None:
        await self.call(self._close)

    def _open(self) -> None:
        try:
            self._port = serial.serial_for_url(
                self.name,
                baudrate=self._settings.baud,
                parity=_PARITIES[self._settings.parity],
                stopbits=self._settings.stop_bits,
                timeout=_READ_SLICE,
                write_timeout=5,
                exclusive=True,
            )
        except (*_PORT_ERRORS, ValueError) as error:
            raise InputError(f"port {self.name} {self._explain(error)}") from None

    def _explain(self, error: Exception) -> str:
        code = getattr(error, "errno", None)
        if "://" in self.name:
            return "does not answer. Check the address, and that its gateway or simulator is on."
        if code == errno.ENOENT or "FileNotFoundError" in str(error):
            present = ", ".join(sorted(port.device for port in comports())) or "none"
            return f"does not exist. Plug the adapter in, or correct the plan. Ports: {present}."
        if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
            return "is in use. Close the program or the other recorder that has it open."
        if code == errno.EACCES:
            return "may not be opened by this user. Join the group that owns it (often dialout)."
        return f"cannot be opened ({error}). Check its name, baud and parity."

    def _close(self) -> None:
        port, self._port = self._port, None
        if port is not None:
            with suppress(*_PORT_ERRORS):
                port.close()

    @contextmanager
    def _guarded(self) -> Iterator[serial.Serial]:
        if self._port is None:
            raise PortLost
        try:
            yield self._port
        except _PORT_ERRORS as error:
            # While the old handle is open, a returning adapter is given another name.
            self._close()
            raise PortLost from error

    def send(self, frame: bytes) -> None:
        """Write a frame, after discarding whatever came unasked."""
        if (wait := self._last_traffic + self._gap - time.monotonic()) > 0:
            time.sleep(wait)
        with self._guarded() as port:
            port.reset_input_buffer()
            port.write(frame)

    def receive(self, count: int) -> bytes:
        """Up to `count` bytes, after a short wait at most."""
        with self._guarded() as port:
            data = port.read(count)
        if data:
            self._last_traffic = time.monotonic()
        return data

    def drain(self, silence: float) -> None:
        """Discard input until there has been none for `silence` seconds."""
        start = time.monotonic()
        limit = start + 5 * silence  # a babbling device must not hold the line for ever
        while time.monotonic() < min(max(start, self._last_traffic) + silence, limit):
            self.receive(256)

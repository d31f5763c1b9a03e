"""One Modbus request and its reply, with care that no other reply is taken for it."""

import time

from daq.clock import Clock
from daq.drivers.modbus_frames import ModbusError, find_reply, reply_length, without_echo
from daq.drivers.serial_line import SerialLine

_LONGEST_INPUT = 1024  # four times the longest frame


class NoAnswer(ModbusError):
    """Nothing came back but, perhaps, an echo."""


class Exchange:
    """Runs on the line's thread.

    A reply names neither its register nor its request, so a late one looks like the answer to
    the next. After a failure the line is therefore drained to silence, and the device's next
    answer is thrown away too, in case it is the one still owed.
    """

    def __init__(self, line: SerialLine, clock: Clock) -> None:
        self._line = line
        self._clock = clock
        self._owing: set[int] = set()

    def ask(self, request: bytes, timeout: float) -> tuple[float, bytes]:
        """The time half-way through the exchange, and the register bytes."""
        device = request[0]
        if device in self._owing:
            self._attempt(request, timeout)
            self._line.drain(timeout)
            self._owing.discard(device)
        before = self._clock.now()
        data = self._attempt(request, timeout)
        return (before + self._clock.now()) / 2, data

    def _attempt(self, request: bytes, timeout: float) -> bytes:
        self._line.send(request)
        deadline = time.monotonic() + timeout
        received = b""
        expired = False
        while not expired and len(received) < _LONGEST_INPUT:
            # Judged before the read, so that a stalled computer still looks once more.
            expired = time.monotonic() > deadline
            missing = reply_length(request) - len(without_echo(request, received))
            received += self._line.receive(256 if expired else max(1, missing))
            if (data := find_reply(request, received)) is not None:
                return data
        self._line.drain(timeout)
        self._owing.add(request[0])
        if without_echo(request, received):
            raise ModbusError("the reply is damaged. Check the cable, baud and parity.")
        raise NoAnswer("no answer. Check the power, the wiring and the address.")

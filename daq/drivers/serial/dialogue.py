"""Cutting a serial port's bytes into lines, within limits."""

import re
import time
from collections import Counter, deque
from collections.abc import Iterator

from daq.drivers.serial.line import SerialLine

LONGEST_LINE = 1024  # bytes
MOST_LINES = 500  # a second


class LineSplitter:
    """Gives whole lines that are not blank, and counts in `dropped` those beyond the limits."""

    def __init__(self, dropped: Counter[str]) -> None:
        self._dropped = dropped
        self._pending = b""
        self._skipping = False
        self._allowance = float(MOST_LINES)
        self._refilled = 0.0

    def restart(self, *, within_line: bool = False) -> None:
        """Forget a line in progress. The tail of "123.5" would pass for a number of its own."""
        self._pending, self._skipping = b"", within_line

    def feed(self, data: bytes, now: float) -> list[bytes]:
        """`now` is in seconds, on any clock that never goes back."""
        self._allowance = min(self._allowance + (now - self._refilled) * MOST_LINES, MOST_LINES)
        self._refilled = now
        lines = []
        *ended, rest = re.split(rb"[\r\n]", data)
        for piece in ended:
            self._extend(piece)
            if self._pending.strip():
                if self._allowance >= 1:
                    self._allowance -= 1
                    lines.append(self._pending)
                else:
                    self._dropped[f"beyond {MOST_LINES} a second"] += 1
            self.restart()
        self._extend(rest)
        return lines

    def _extend(self, piece: bytes) -> None:
        if not self._skipping:
            self._pending += piece
        if len(self._pending) > LONGEST_LINE:
            self._dropped[f"longer than {LONGEST_LINE} bytes"] += 1
            self.restart(within_line=True)


class Dialogue:
    """Commands and the lines that answer them. Runs on the line's thread."""

    def __init__(self, line: SerialLine, dropped: Counter[str]) -> None:
        self.drain = line.drain
        self.in_doubt = False  # whether a reply may still be owed
        self._line = line
        self._splitter = LineSplitter(dropped)
        self._waiting: deque[bytes] = deque()
        self._command = b""

    def say(self, command: str, ending: str, gap: float = 0.0) -> None:
        self._command = command.encode().strip()
        self._splitter.restart()
        self._waiting.clear()
        self._line.send((command + ending).encode(), gap)

    def replies(self, timeout: float) -> Iterator[bytes]:
        """The lines that come within `timeout`, without the echo of the command."""
        deadline = time.monotonic() + timeout
        expired = False
        while self._waiting or not expired:
            if self._waiting:
                # An echo of a command without a line end runs into the reply.
                if reply := self._waiting.popleft().removeprefix(self._command):
                    yield reply
            else:
                # Judged before the read, so that a stalled computer still looks once more.
                expired = time.monotonic() > deadline
                self._waiting += self._splitter.feed(self._line.receive(4096), time.monotonic())

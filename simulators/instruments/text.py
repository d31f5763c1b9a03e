"""A virtual instrument that writes lines of text."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from simulators.instruments.serving import UNTIL_NEXT_REQUEST, Burst, VirtualLine

Mishap = Literal["error", "lost", "lost start", "endless", "flood", "late"]


@dataclass
class TextInstrument(VirtualLine):
    """Answers `request` with a line or, without one, sends a line every `interval` seconds."""

    line: Callable[[], str]
    request: str | None = None
    interval: float = 1.0
    echo: bool = False
    mishaps: list[Mishap | None] = field(default_factory=list)  # of the next lines, one each

    def respond(self, received: bytearray) -> list[Burst]:
        *requests, rest = bytes(received).replace(b"\r", b"\n").split(b"\n")
        received[:] = rest
        bursts = []
        for request in filter(None, requests):
            bursts += [Burst(request + b"\r\n")] if self.echo else []
            if self.request and request == self.request.encode():
                bursts.append(self._next())
        return bursts

    def unasked(self) -> Iterator[Burst]:
        while self.request is None:
            yield Burst(b"", self.interval)  # so that the line is written after the wait
            yield Burst(self._next().data)  # unasked, a line cannot be late

    def _next(self) -> Burst:
        data = self.line().encode() + b"\r\n"
        outcomes: dict[Mishap | None, Burst] = {
            None: Burst(data),
            "error": Burst(b"ERR 12\r\n"),
            "lost": Burst(b""),
            "lost start": Burst(data[2:]),
            "endless": Burst(b"7" * 5000 + data),
            "flood": Burst(data * 2000),
            "late": Burst(data, UNTIL_NEXT_REQUEST),
        }
        return outcomes[self.mishaps.pop(0) if self.mishaps else None]

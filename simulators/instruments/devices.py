"""Register maps, stated here afresh so that a mistake in a profile is not mirrored."""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from analysis.units import GRAVITY, WATER_DENSITY


class Device(Protocol):
    def read(self, address: int, count: int) -> bytes | None:
        """The holding registers' bytes, or None if it has no such registers."""


@dataclass
class Transducer:
    """A Keller Series 30. `level` gives metres of water above it."""

    level: Callable[[], float]
    density: float = WATER_DENSITY

    def read(self, address: int, count: int) -> bytes | None:
        if (address, count) == (2, 2):
            return struct.pack(">f", self.level() * self.density * GRAVITY / 1e5)
        return None


@dataclass
class Flowmeter:
    """A TUF-2000M. `flow` gives m³/s."""

    flow: Callable[[], float]
    error_bits: int = 0

    def read(self, address: int, count: int) -> bytes | None:
        if (address, count) == (0, 2):
            a, b, c, d = struct.pack(">f", self.flow() * 3600)
            return bytes([c, d, a, b])
        if (address, count) == (71, 1):
            return self.error_bits.to_bytes(2)
        return None

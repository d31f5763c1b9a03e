"""All that a driver and the recorder know of each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from daq.drivers.cadence import Cadence
from daq.plan import Sensor
from daq.store import Reading
from daq.system.clock import Clock

RETRY_AFTER = 1.0  # s between attempts to regain a lost port or broker


class Sink(Protocol):
    """Where readings go. No call waits for the disk."""

    def add(self, readings: Sequence[Reading], committed: Callable[[], None] | None = None) -> None:
        """Take readings, and call `committed` once they are safe; never, if one is dropped.

        `committed` may wait in memory for as long as the disk is full, so it should hold little.
        """

    def fault(self, sensor: str, text: str) -> None:
        """Note why a sensor gives no reading. Its next good one clears the fault."""

    def note(self, kind: str, subject: str | None = None, text: str = "") -> None:
        """Record an event at the present moment. `subject` is usually a sensor's name."""


@dataclass(frozen=True)
class Context:
    clock: Clock
    cadence: Cadence
    sink: Sink
    identity: str  # the same whenever this test is resumed, and different for every other


class Driver(Protocol):
    """One port or one connection, and the sensors on it."""

    @property
    def sensors(self) -> Sequence[Sensor]: ...

    async def open(self) -> None:
        """Connect, or raise an InputError that says why not."""

    async def run(self) -> None:
        """Deliver readings until cancelled, reconnecting as needed."""

    async def close(self) -> None:
        """Let go of the connection, if there is one."""

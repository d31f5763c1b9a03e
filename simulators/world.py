"""What virtual instruments measure."""

from typing import Protocol

from analysis.numerics.arrays import Array
from daq.plan import Plan

SUBMERGENCE = 30.0  # metres of water above a virtual transducer at rest, at the least
EASING = 0.01  # a demo's interval, over the time since the last change: 230 readings a log cycle


def submergence(rises: Array) -> float:
    """A crew hangs the transducer well below the lowest level that they expect."""
    return max(SUBMERGENCE, -1.3 * float(rises.min()))


class World(Protocol):
    """An aquifer under test. Times are on the instruments' clock; everything is in SI."""

    plan: Plan  # without sensors or data files
    wells: tuple[str, ...]  # those whose level can be read
    baseline: float
    duration: float
    interval: float  # between readings, as the start of the response needs
    follows_advice: bool  # a recording runs its course whatever the advice

    def begin(self, time: float) -> None:
        """Start the pump, or let the slug go."""

    def end(self, time: float) -> None:
        """Stop the pump."""

    def spacing(self, time: float) -> float:
        """The longest interval at this time that loses nothing of the readings."""

    def level(self, well: str, time: float) -> float:
        """Metres of water above the transducer, noise included."""

    def flow(self, time: float) -> float: ...

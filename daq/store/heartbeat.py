"""The recorder's sign of life, which is all that a dashboard knows of it."""

import time
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from daq.store.database import Store

SILENT_AFTER = 10.0


@dataclass(frozen=True)
class Heartbeat:
    """Written at least once a second while the recorder runs."""

    time: float  # on the recorder's clock, which a demo speeds up
    wall_time: float
    process: int
    running: bool = True
    faults: dict[str, str] = field(default_factory=dict)  # by sensor: what is wrong at present
    intervals: dict[str, float] = field(default_factory=dict)  # by sensor: seconds between readings

    @property
    def alive(self) -> bool:
        return self.running and abs(time.time() - self.wall_time) < SILENT_AFTER

    def as_status(self) -> dict[str, Any]:
        return {"heartbeat": asdict(self)}

    @classmethod
    def read(cls, store: Store) -> Self | None:
        stored = store.status("heartbeat")
        return cls(**stored) if stored else None

"""What waits for the disk, in bounded memory."""

from collections import Counter, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from daq.store import Event, Reading

LIMIT = 200_000

Committed = Callable[[], None]


@dataclass
class Batch:
    """One transaction's worth."""

    readings: list[Reading] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    callbacks: list[Committed] = field(default_factory=list)


class Backlog:
    """Holds up to `limit` readings, counting one batch that has been taken out.

    The earliest are kept whole. Later ones are thinned to every second, fourth, … of each sensor,
    so that however long the trouble lasts, the record has no hole. What is dropped is counted,
    and its `committed` is never passed on.
    """

    def __init__(self, limit: int = LIMIT) -> None:
        self._portion = limit // 20  # of a batch, of events, and of room for awaited readings
        self._share = limit // 2 - self._portion
        self._whole: deque[Reading | Committed] = deque()
        self._callbacks = 0
        self._thinned: deque[tuple[int, Reading]] = deque()
        self._stride = 1
        self._offered = Counter[str]()
        self._events: list[Event] = []
        self._losses: dict[str | None, tuple[int, float, float]] = {}
        self.dropped = 0

    def __len__(self) -> int:
        return len(self._whole) - self._callbacks + len(self._thinned)

    @property
    def empty(self) -> bool:
        return not (self._whole or self._thinned or self._events or self._losses)

    def add(self, readings: Sequence[Reading], committed: Committed | None = None) -> None:
        # A sender that awaits its acknowledgement would stall without it, so it has more room.
        room = self._share + (self._portion if committed else 0)
        fits = len(self._whole) - self._callbacks + len(readings) <= room
        if fits and (self._callbacks < room if committed else not self._thinned):
            self._whole += readings
            if committed:
                self._whole.append(committed)
                self._callbacks += 1
        else:
            for reading in readings:
                self._thin(reading)

    def _thin(self, reading: Reading) -> None:
        place = self._offered[reading.sensor]
        self._offered[reading.sensor] += 1
        if place % self._stride:
            self._lose(reading)
            return
        self._thinned.append((place, reading))
        if len(self._thinned) >= self._share:
            self._stride *= 2
            for _ in range(len(self._thinned)):
                place, held = entry = self._thinned.popleft()
                if place % self._stride:
                    self._lose(held)
                else:
                    self._thinned.append(entry)

    def _lose(self, reading: Reading) -> None:
        self.dropped += 1
        self._count(reading.sensor, reading.time)

    def _count(self, sensor: str | None, time: float) -> None:
        count, first, last = self._losses.get(sensor, (0, time, time))
        self._losses[sensor] = count + 1, min(first, time), max(last, time)

    def note(self, event: Event) -> None:
        if len(self._events) < self._portion:
            self._events.append(event)
        else:
            self._count(None, event.time)

    def take(self) -> Batch:
        """The oldest readings, and every event. A callback comes no sooner than its readings."""
        batch = Batch(events=self._events)
        for sensor, (count, first, last) in self._losses.items():
            things = "readings" if sensor else "events"
            text = f"{count} {things} were dropped while the database could not be written."
            batch.events.append(Event(first, "dropped", sensor, count, last, text))
        self._events, self._losses = [], {}
        while self._whole and len(batch.readings) < self._portion:
            item = self._whole.popleft()
            if isinstance(item, Reading):
                batch.readings.append(item)
            else:
                batch.callbacks.append(item)
                self._callbacks -= 1
        while self._thinned and len(batch.readings) < self._portion:
            batch.readings.append(self._thinned.popleft()[1])
        if not self._thinned:
            self._stride = 1
            self._offered.clear()
        return batch

"""Telling slugs from the other things that move a level: a probe lowered or lifted, a knock."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.preparation.jumps import find_jumps, splash_length, stray_length
from analysis.preparation.levels import Static, resting_level
from analysis.preparation.record import Trace

_STATIC_SPAN = 10.0
_LEAST_RECOVERY = 0.15  # a jump that gives back less before the next one only moved the probe
_LEAST_SHARE = 0.15  # of the largest slug; smaller jumps are knocks


@dataclass(frozen=True)
class Event:
    """A stretch of level that begins with a jump. Times are on the readings' clock."""

    start: float
    timing_error: float
    static: Static
    splash: Trace
    response: Trace
    note: str = ""

    @property
    def size(self) -> float:
        return float(self.response.value[0] - self.static.level)

    @property
    def remaining(self) -> float:
        """The fraction of the displacement left at the end."""
        last = self.response[-max(len(self.response) // 20, 1) :].value[-15:]
        return float(np.median(last) - self.static.level) / self.size


def smallest_slug(noise: float) -> float:
    return max(0.02, 12 * noise)


def find_events(
    level: Trace, noise: float, marked: list[float], expected: float | None
) -> tuple[list[Event], list[tuple[float, float]]]:
    """The slugs, and the spans left out because the probe was moved or in air."""
    smallest = smallest_slug(noise)
    jumps = find_jumps(level, noise, smallest)
    for time in marked:  # a slug too gentle to be found, by the crew's word
        index = int(level.time.searchsorted(time, side="right")) - 1
        if 0 <= index < len(level) - 1 and not any(abs(level.time[j] - time) < 60 for j in jumps):
            jumps = sorted([*jumps, index])

    events = [e for e in _cut(level, jumps, noise) if e and abs(e.size) >= smallest]
    largest = max((abs(e.size) for e in events if e.remaining < 0.5), default=0.0)
    # A lasting shift, however small, ends the response before it; a passing knock does not.
    events = [
        e
        for e in events
        if abs(e.size) >= _LEAST_SHARE * largest and (len(e.response) >= 3 or e is events[-1])
    ]
    jumps = [int(level.time.searchsorted(e.start, side="right")) - 1 for e in events]
    events = [e for e in _cut(level, jumps, noise) if e and e.size]

    slugs: list[Event] = []
    moved: list[tuple[float, float]] = []
    for event in events:
        called = any(abs(event.start - time) < 60 for time in marked)
        if not called and _is_probe_move(event, events, slugs, expected):
            moved.append((event.start, float(event.response.time[-1])))
        elif slugs and _continues(slugs[-1], event, moved):
            earlier = slugs.pop()
            moved.append((earlier.start, event.start))
            slugs.append(replace(event, static=earlier.static))
        else:
            slugs.append(event)
    return slugs, moved


def _cut(level: Trace, jumps: list[int], noise: float) -> list[Event | None]:
    ends = [*jumps[1:], len(level) - 1]
    return [_event(level, jump, end, noise) for jump, end in zip(jumps, ends, strict=False)]


def _event(level: Trace, jump: int, end: int, noise: float) -> Event | None:
    before, after = level[: jump + 1], level[jump + 1 : end + 1]
    span = max(_STATIC_SPAN, float(before.time[-1] - before.time[-5:][0]))
    static = resting_level(before, min(span, 600))
    if static is None or not len(after):
        return None
    away = np.abs(after.value - static.level)
    early = away[: max(int(after.time.searchsorted(after.time[0] + 3)), 1)]
    rough = splash_length(after, noise, float(np.median(early)))
    start = float(level.time[jump : jump + 2].mean())
    rough = max(rough, stray_length(Trace(after.time - start, away, after.count), noise))
    if rough >= len(after):
        return None
    # A slug let in slowly keeps raising the level for a while; the response begins at the peak.
    rising = away[rough : max(int(after.time.searchsorted(after.time[rough] + 30)), rough + 1)]
    peak = rough + int(np.argmax(rising >= rising.max() - max(4 * noise, 0.005 * rising.max())))
    timing_error = max(
        start - float(before.time[-1]), float(after.time[peak] - before.time[-1]) / 4
    )
    return Event(
        start, timing_error, static, after[:peak], _until_disturbed(after[peak:], static, noise)
    )


def _until_disturbed(response: Trace, static: Static, noise: float) -> Trace:
    """A response ends where a level at rest is moved again, as by lifting the probe."""
    away = np.abs(response.value - static.level)
    wide = np.flatnonzero(away > max(0.15 * away[0], 8 * noise))
    times = response.time[wide] - response.time[0]
    rested = np.flatnonzero((np.diff(times) > np.maximum(times[:-1], 30)) & (np.diff(wide) > 5))
    if not len(rested):
        return response
    calm = away[wide[rested[0]] : wide[rested[0] + 1]]
    last = np.flatnonzero(calm <= calm.min() + max(0.02 * away[0], 4 * noise))[-1]
    return response[: wide[rested[0]] + last + 1]


def _is_probe_move(
    event: Event, events: list[Event], slugs: list[Event], expected: float | None
) -> bool:
    if event.remaining < 1 - _LEAST_RECOVERY:
        return False
    if event is not events[-1]:
        return True
    lowered = events[0]
    if lowered.remaining >= 1 - _LEAST_RECOVERY and abs(event.size / lowered.size + 1) < 0.2:
        return True  # lifted out again
    # The last jump may be a slug in a slow well, unless the plan or the earlier slugs say not.
    if expected and abs(event.size) > 2.5 * abs(expected):
        return True
    lasted = event.response.time[-1] - event.start
    return any(
        abs(event.size) > 3.5 * abs(slug.size) or lasted > _time_to_half(slug) for slug in slugs
    )


def _time_to_half(slug: Event) -> float:
    passed = np.flatnonzero((slug.response.value - slug.static.level) / slug.size < 0.5)
    return 2 * float(slug.response.time[passed[0]] - slug.start) if len(passed) else np.inf


def _continues(earlier: Event, later: Event, moved: list[tuple[float, float]]) -> bool:
    """Whether a jump is a second push of the slug before it, and no new test."""
    interrupted = bool(moved) and moved[-1][0] > earlier.start
    return not interrupted and earlier.size * later.size > 0 and earlier.remaining > 0.3


def settled_elsewhere(event: Event) -> Static | None:
    """The level at which a response came to rest, where that is plainly not where it began."""
    response = event.response
    halfway = response.between((event.start + response.time[-1]) / 2, np.inf)
    if len(halfway) < 10 or not 0.04 < abs(event.remaining) < 0.4:
        return None
    # A true tail falls as 1/t or faster, so it halves or better over the second half.
    if np.ptp(halfway.value) > 0.35 * abs(event.remaining * event.size):
        return None
    return resting_level(response, float(np.ptp(halfway.time)) / 10)

"""What is left of one slug goes on decaying under the next."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.numerics.arrays import Array
from analysis.preparation.slug_events import Event

# Storage makes a tail fall as 1/t or faster. What falls far more slowly is a shifted static level.
_SLOWEST, _FASTEST = 0.5, 10.0


def without_tails(events: list[Event], noise: float) -> list[Event]:
    """Each slug as if it had been the only one. Responses add, so each tail can be taken off."""
    cleaned: list[Event] = []
    tails: list[Callable[[Array], Array]] = []
    for event in events:
        for tail in tails:
            response = replace(
                event.response, value=event.response.value - tail(event.response.time)
            )
            level = event.static.level - float(tail(np.array([event.start]))[0])
            event = replace(event, response=response, static=replace(event.static, level=level))
        cleaned.append(event)
        if found := _tail(event, noise):
            tails.append(found)
    return cleaned


def _tail(event: Event, noise: float) -> Callable[[Array], Array] | None:
    """A power of time through the last of a response."""
    length = float(event.response.time[-1]) - event.start
    means = []
    for first, last in ((0.55, 0.7), (0.85, 1.0)):
        part = event.response.between(event.start + first * length, event.start + last * length)
        if len(part) < 2:
            return None
        means.append(
            (
                float(np.average(part.time, weights=part.count)) - event.start,
                part.mean() - event.static.level,
            )
        )
    (early, more), (late, less) = means
    if less * event.size <= 0 or more * less <= 0 or abs(less) < noise:
        return None
    power = float(np.log(more / less) / np.log(late / early))
    if not _SLOWEST < power < _FASTEST:
        return None
    # The decay steepens for a while, then eases to 1/t; its present power is a fair mean of those.
    return lambda time: less * ((time - event.start) / late) ** -max(power, 1.0)

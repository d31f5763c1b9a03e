"""A channel's single readings, where an assessment makes do with each minute's mean."""

from collections.abc import Iterator

import numpy as np

from analysis.preparation.readings import BLOCK
from analysis.preparation.record import Trace
from analysis.preparation.sources import Channel

_MINUTES = 60


def minutes_read(channel: Channel) -> list[float]:
    """The start of each minute that has a reading."""
    if not channel.readings:
        return []
    times = channel.readings.trace(channel.readings.last).time
    # A trace leaves out a stray reading or two from long before the rest.
    times = np.append(times, channel.readings.recent(float(times[0]), 3).time)
    starts: list[float] = (np.unique(np.floor(times / BLOCK)) * BLOCK).tolist()
    return starts


def in_pieces(channel: Channel) -> Iterator[Trace]:
    """Every reading, an hour's worth at a time."""
    minutes = minutes_read(channel)
    for first in range(0, len(minutes), _MINUTES):
        part = minutes[first : first + _MINUTES]
        end = part[-1] + BLOCK
        piece = channel.readings.recent(end, len(part) + 1)
        yield piece[(piece.time >= part[0]) & (piece.time < end)]


def single_readings(channel: Channel) -> Trace:
    return channel.readings.recent(channel.readings.last, len(minutes_read(channel)))


def si_unit(channel: Channel) -> str:
    if channel.measures != "flow":
        return "m"
    return "m3" if channel.totalised else "m3/s"

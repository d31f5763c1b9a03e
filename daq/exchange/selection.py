"""Which of a file's readings a recorded test can take."""

import numpy as np

from analysis.errors import InputError
from analysis.numerics.arrays import Mask
from analysis.preparation.record import Trace
from analysis.preparation.sources import Channel
from daq.dataset.field_test import FieldTest
from daq.exchange.datum import MEETS_WITHIN
from daq.exchange.gaps import in_gaps
from daq.exchange.request import Request
from daq.exchange.wording import CLOCK_CURE, moment
from daq.store import Heartbeat


def recorded_span(test: FieldTest) -> tuple[float, float]:
    assert test.store
    times = [event.time for event in test.store.events()]
    for channel in test.sources().channels:
        if channel.readings:  # its trace, unlike its span, leaves out what a broker had retained
            times += channel.readings.trace(channel.readings.last).time[[0, -1]].tolist()
    if beat := Heartbeat.committed(test.store):
        times.append(beat.time)
    if not times:
        raise InputError(
            f'{test.path} holds no recording yet. Record first, or give a plan data = "…".'
        )
    return min(times), max(times)


def wanted(file: Trace, request: Request, start: float) -> Mask:
    since = -np.inf if request.since is None else request.since
    until = np.inf if request.until is None else request.until
    return (file.time >= start + since) & (file.time <= start + until)


def require_near(file: Trace, span: tuple[float, float]) -> None:
    if file.time[0] > span[1] + MEETS_WITHIN or file.time[-1] < span[0] - MEETS_WITHIN:
        raise InputError(
            f"it runs from {moment(file.time[0])} to {moment(file.time[-1])}, but the test from "
            f"{moment(span[0])} to {moment(span[1])}. {CLOCK_CURE}"
        )


def lacking(test: FieldTest, held: Channel | None, file: Trace, reasons: dict[str, int]) -> Mask:
    """Which readings the test has no instrument for. The others are counted in `reasons`."""
    assert test.store and test.stored
    new = np.ones(len(file), bool)
    if not len(file):
        return new
    beat = Heartbeat.read(test.store)
    if beat and beat.alive and file.time[-1] > beat.now() + MEETS_WITHIN:
        raise InputError(f"it runs on to {moment(file.time[-1])}, which is to come. {CLOCK_CURE}")
    if held is None:
        return new
    # Each instrument is judged by its own pace, so that a filled gap makes no new ones.
    for one in test.stored.imports:
        if one.sensor == held.name:
            new &= in_gaps(test.stored.imported(one, -np.inf, np.inf)[0], file.time)
    if held.live:
        new &= in_gaps(test.stored.recorded(held.name, -np.inf, np.inf)[0], file.time)
    reasons["at times that the test has readings for"] = int((~new).sum())
    if held.live and beat and beat.alive:
        # A broker may yet deliver what is missing. A serial instrument in fault will not.
        queued = any(s.name == held.name and s.broker for s in test.plan.sensors)
        settled = beat.time if held.name in beat.faults and not queued else held.readings.last
        late = new & (file.time > settled)
        reasons["that the running recorder may still receive"] = int(late.sum())
        new &= ~late
    return new

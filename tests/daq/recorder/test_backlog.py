from functools import partial

import numpy as np

from daq.recorder.backlog import Backlog
from daq.store import Event, Reading


def drain(backlog):
    while not backlog.empty:
        yield backlog.take()


def test_beyond_the_limit_the_start_is_whole_and_the_rest_evenly_thinned():
    backlog = Backlog(2000)
    for time in range(20_000):
        backlog.add([Reading("a", time, 1.0, "m"), Reading("b", time, 1.0, "m")])
        assert len(backlog) <= 1900
    batches = list(drain(backlog))
    losses = {event.subject: event.value for event in batches[0].events}
    assert sum(losses.values()) == backlog.dropped
    for sensor in "ab":
        times = [r.time for batch in batches for r in batch.readings if r.sensor == sensor]
        assert len(times) + losses[sensor] == 20_000
        assert times[:450] == list(range(450))
        assert set(np.diff(times[450:])) == {64}
        assert times[-1] >= 20_000 - 64


def test_only_what_is_stored_is_acknowledged():
    backlog, acknowledged, stored = Backlog(200), [], set()
    for time in range(0, 3000, 3):
        readings = [Reading("a", time + n, 1.0, "m") for n in range(3)]
        backlog.add(readings, partial(acknowledged.append, time))
    for batch in drain(backlog):
        stored |= {reading.time for reading in batch.readings}
        for callback in batch.callbacks:
            callback()
        assert all({time, time + 1, time + 2} <= stored for time in acknowledged)
    assert acknowledged == list(range(0, 99, 3))


def test_polled_readings_leave_room_for_a_sender_that_waits():
    backlog, acknowledged = Backlog(200), []
    backlog.add([Reading("a", time, 1.0, "m") for time in range(90)])
    backlog.add([Reading("a", time, 1.0, "m") for time in range(90, 1000)])
    backlog.add([Reading("b", 0, 1.0, "m")], acknowledged.clear)
    assert [len(batch.callbacks) for batch in drain(backlog)].count(1) == 1


def test_events_are_bounded_too():
    backlog = Backlog(200)
    for time in range(50):
        backlog.note(Event(time, "fault"))
    events = backlog.take().events
    assert (len(events), events[-1].kind, events[-1].value) == (11, "dropped", 40)

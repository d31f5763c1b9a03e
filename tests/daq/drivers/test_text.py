import re
from itertools import count
from types import SimpleNamespace

import pytest

from daq.drivers.text import StreamDriver
from simulators.instruments import TextInstrument, serve_on_socket
from tests.running import until


def sensor(port, name="level", form="P={value}", **keys):
    keys = {"timeout": "10 s", "value.format": form} | keys
    return {"name": name, "profile": "text", "port": port, "unit": "m"} | keys


def counting(form="P={}", **keys):
    numbers = count(101)
    return TextInstrument(lambda: form.format(next(numbers)), interval=0.01, **keys)


def dropped(sink, cause):
    texts = " ".join(text for kind, _, text in sink.notes if kind == "dropped")
    return sum(map(int, re.findall(rf"(\d+) {cause}", texts)))


async def test_two_sensors_in_one_stream(driving):
    async with serve_on_socket(counting("P={0},Q=-{0}")) as port:
        both = sensor(port, form="P={value},{}"), sensor(port, "other", "{},Q={value}")
        async with driving(*both) as sink:
            await until(lambda: len(sink.values("other")) >= 10)
    values = sink.values("level")
    assert values == [values[0] + k for k in range(len(values))]
    assert sink.values("other") == [-value for value in values]


async def test_the_tail_of_a_line_at_the_start_is_no_reading(driving):
    instrument = counting("{}", mishaps=["lost start"])
    async with serve_on_socket(instrument) as port, driving(sensor(port, form="{value}")) as sink:
        await until(lambda: sink.readings)
    assert sink.values("level")[0] > 101


async def test_a_stalled_computer_is_not_taken_for_a_silent_stream(driving, monkeypatch):
    # The seconds that each read takes, and what it brings. "P=1" is the tail of "TEMP=1".
    script, now = [(60.0, b""), (0.0, b"P=1\r\nP=102\r\n")], [1000.0]

    def receive(_):
        seconds, data = script.pop(0) if script else (0.0, b"")
        now[0] += seconds
        return data, now[0]

    monkeypatch.setattr("daq.drivers.text.time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(StreamDriver, "_receive", receive)
    async with serve_on_socket(counting(request="R")) as port, driving(sensor(port)) as sink:
        await until(lambda: sink.readings)
    assert (sink.values("level"), sink.faults) == ([102], [])


async def test_input_beyond_the_limits_is_dropped_counted_and_reported(driving):
    instrument = counting()
    async with serve_on_socket(instrument) as port, driving(sensor(port)) as sink:
        await until(lambda: sink.readings)
        instrument.mishaps += ["error", "endless", "flood"]
        await until(lambda: not instrument.mishaps)
        last = float(instrument.line()[2:])
        await until(lambda: sink.values("level")[-1] > last)
    assert (dropped(sink, "of another form"), dropped(sink, "longer than")) == (1, 1)
    assert dropped(sink, "beyond 500 a second") > 0
    assert all(100 < value < 10_000 for value in sink.values("level"))
    assert len({reading.time for reading in sink.readings}) == len(sink.readings)


@pytest.mark.parametrize(
    ("keys", "cause"), [({"request": "R"}, "sends nothing"), ({"form": "T={}"}, "value.format")]
)
async def test_a_stream_without_readings_is_a_fault(driving, keys, cause):
    async with (
        serve_on_socket(counting(**keys)) as port,
        driving(sensor(port, timeout="0.2 s")) as sink,
    ):
        await until(lambda: any(cause in text for _, text in sink.faults))
    assert not sink.readings


@pytest.mark.parametrize("mishap", ["late", "error"])
async def test_polled_values_line_up_again_after_one_bad_reply(driving, mishap):
    instrument = counting(request="R", echo=True, mishaps=[None, mishap])
    async with (
        serve_on_socket(instrument) as port,
        driving(sensor(port, timeout="0.15 s") | {"value.request": "R"}) as sink,
    ):
        await until(lambda: sink.faults and len(sink.readings) >= 3)
    values = sink.values("level")
    assert min(values) > 100
    assert 102 not in values
    assert values == sorted(set(values))

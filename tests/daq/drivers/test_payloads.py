import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from daq.drivers.payloads import LONGEST_PAYLOAD, parse_payload
from daq.plan import Sensor

TEN_O_CLOCK = 1777888800  # 2026-05-04T10:00:00Z
ARRIVAL = TEN_O_CLOCK + 5.0


def parse(payload, retained=False, **fields):
    sensor = Sensor(name="s", broker="mqtt://127.0.0.1", topic="t", unit="m", **fields)
    payload = payload.encode() if isinstance(payload, str) else payload
    return parse_payload(sensor, payload, ARRIVAL, retained)


@pytest.mark.parametrize(
    ("payload", "field"),
    [
        (" 3.25\r\n", None),
        ("+325e-2", None),
        ('{"a": {"b": 3.25}}', "a.b"),
        ('{"a.b": "3.25"}', "a.b"),
        ('{"a": [0, 3.25]}', "a.1"),
    ],
)
def test_values(payload, field):
    assert parse(payload, value_field=field) == ("s", ARRIVAL, 3.25, "m", None)


@pytest.mark.parametrize(
    "time",
    [
        '"2026-05-04T10:00:00Z"',
        '"2026-05-04T12:00:00.000000001+02:00"',
        "1777888800",
        '"1777888800"',
        "1777888800000",
    ],
)
def test_a_message_with_a_time_keeps_it_even_if_retained(time):
    reading = parse(f'{{"v": 1, "t": {time}}}', retained=True, value_field="v", time_field="t")
    assert (reading.time, reading.fault) == (TEN_O_CLOCK, None)


@pytest.mark.parametrize("payload", ["", "3,25", "1_0", "nan", "1e999", "3 m", '{"v": 1}'])
def test_bad_bare_numbers(payload):
    assert "not a bare number" in parse(payload).fault


@pytest.mark.parametrize(
    ("payload", "fault"),
    [
        ("{", "not JSON"),
        ("[" * 10_000, "not JSON"),
        (" " * (LONGEST_PAYLOAD + 1), "larger"),
        ("3", 'no "v"'),
        ('{"v": true}', "not a number"),
        ('{"v": null}', "not a number"),
        ('{"v": NaN}', "not a number"),
        ('{"v": 1}', 'no "t"'),
        ('{"v": 1, "t": "10:00"}', "neither"),
        ('{"v": 1, "t": 12}', "clock"),
        ('{"v": 1, "t": 2777888800}', "clock"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_json(payload, fault):
    assert fault in parse(payload, value_field="v", time_field="t").fault


def test_a_retained_message_without_a_time_is_not_used():
    assert "retained" in parse("3.25", retained=True).fault


@settings(derandomize=True, deadline=None)
@given(st.binary() | st.text('{}[]":,vt019.e- '), st.sampled_from([None, "v", "v.0"]))
def test_any_payload_gives_a_number_or_a_fault(payload, field):
    reading = parse(payload, value_field=field)
    assert reading.fault or math.isfinite(reading.value)

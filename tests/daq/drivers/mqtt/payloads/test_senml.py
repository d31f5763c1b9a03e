import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from daq.drivers.mqtt.payloads import NoReading, Unusable

TIME = 1777888800
PACK = [
    {"bn": "mw-1:", "bt": TIME, "n": "level", "u": "m", "v": 3.251},
    {"n": "temperature", "u": "Cel", "v": 11},
    {"n": "level", "u": "cm", "t": 10, "v": 324.8},
]


@pytest.mark.parametrize("keys", [{}, {"value_field": "level"}, {"value_field": "mw-1:level"}])
def test_a_pack_is_recognised_and_keeps_its_units(parse, keys):
    assert parse(PACK, **keys) == [(3.251, "m", TIME, None, 0), (324.8, "cm", TIME + 10, None, 0)]


def test_base_fields_hold_until_replaced(parse):
    pack = [{"bn": "a", "bv": 10, "bu": "mm", "bt": TIME}, {"v": 1}, {"bv": 20, "t": 1, "v": 2}]
    assert parse(pack) == [(11, "mm", TIME, None, 0), (22, "mm", TIME + 1, None, 0)]


def test_small_times_count_from_the_present(parse):
    found = parse([{"n": "a", "t": -5, "v": 1}, {"n": "a", "v": 2}])
    assert [(each.time, each.age) for each in found] == [(None, 5), (None, 0)]


def test_a_temperature_never_passes_for_a_level(parse):
    assert "unit" in parse(PACK, value_field="temperature")[0].fault


def test_an_error_code_is_seen_before_the_base_is_added(parse):
    assert parse([{"n": "a", "bv": 1, "v": -9999}])[0].fault


@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        ({"bn": "mw-2:", "n": "level", "v": 1}, "several"),
        ({"n": "x", "scaled_": 2}, "extension"),
        ({"bver": 11}, "extension"),
        ({"n": 5}, "not valid"),
        ({"n": "level", "t": "soon", "v": 1}, "not valid"),
    ],
)
def test_refusals(parse, extra, reason):
    with pytest.raises(Unusable, match=reason):
        parse([*PACK, extra], value_field="level")


def test_part_of_a_word_is_not_a_name(parse):
    with pytest.raises(NoReading):
        parse(PACK, value_field="evel")


numbers = st.floats() | st.integers() | st.none()
words = st.sampled_from(["m", "Cel", "a", "", "\ud800", 1, []])
records = st.fixed_dictionaries(
    {},
    optional=dict.fromkeys(["v", "bv", "t", "bt"], numbers)
    | dict.fromkeys(["n", "bn", "u", "bu", "vs"], words),
)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(records, max_size=3), st.sampled_from([{}, {"value_field": "a"}]))
def test_any_pack(is_sound, pack, keys):
    assert is_sound(pack, payload="senml", **keys)

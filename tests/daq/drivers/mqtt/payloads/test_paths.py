import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from daq.drivers.mqtt.payloads import Oversized, Unusable
from daq.drivers.mqtt.payloads.content import LONGEST_BATCH

FIELDS = {"value_field": "v", "time_field": "t"}


@pytest.mark.parametrize(
    ("payload", "field"),
    [({"a": {"b": 3.25}}, "a.b"), ({"a.b": "3.25"}, "a.b"), ({"a": [0, 3.25]}, "a.1")],
)
def test_paths(parse, payload, field):
    assert parse(payload, value_field=field) == [(3.25, "m", None, None, 0)]


@pytest.mark.parametrize(
    ("payload", "value", "time"),
    [
        ([{"v": 1, "t": 10}, {"v": 2, "t": 20}], "v", "t"),
        ({"v": [1, 2], "t": [10, 20]}, "v.*", "t.*"),
        ({"rows": [[10, 1], [20, 2]]}, "rows.*.1", "rows.*.0"),
        ({"d": [{"t": 10, "vals": [9, 1]}, {"t": 20, "vals": [9, 2]}]}, "d.*.vals.1", "d.*.t"),
    ],
)
def test_batches(parse, payload, value, time):
    found = parse(payload, value_field=value, time_field=time)
    assert found == [(1, "m", 10, None, 0), (2, "m", 20, None, 0)]


def test_a_bad_record_spoils_only_itself(parse):
    found = parse([{"t": 10}, {"v": 2}, {"v": 3, "t": "noon"}, {"v": 4, "t": 40}], **FIELDS)
    assert [bool(each.fault) for each in found] == [True, True, True, False]
    assert found[3][:3] == (4, "m", 40)


@pytest.mark.parametrize(
    ("payload", "keys", "reason"),
    [
        ("3", FIELDS, 'no "v"'),
        ({"v": 1}, FIELDS, 'no "t"'),
        ([{"v": 1}, {"v": 2}], {"value_field": "v"}, "Add time_field"),
        ({"v": [1, 2], "t": 10}, FIELDS | {"value_field": "v.*"}, "one time for each"),
    ],
)
def test_refusals(parse, payload, keys, reason):
    with pytest.raises(Unusable, match=reason):
        parse(payload, **keys)


def test_the_limit_on_a_batch(parse):
    batch = [{"v": 1, "t": 1}] * LONGEST_BATCH
    assert len(parse(batch, **FIELDS)) == LONGEST_BATCH
    with pytest.raises(Oversized):
        parse([*batch, {}], **FIELDS)


documents = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from("vt0"), inner),
    max_leaves=10,
)
paths = st.lists(st.sampled_from(["v", "t", "*", "0", "-1", "²"]), min_size=1, max_size=3)


@settings(derandomize=True, deadline=None)
@given(documents, paths.map(".".join), paths.map(".".join))
def test_any_document(is_sound, document, value, time):
    assert is_sound(document, value_field=value, time_field=time)

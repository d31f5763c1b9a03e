import pytest

from analysis.errors import InputError
from daq.plan import parse_plan
from daq.recorder import record
from daq.recorder.edits import review_edits
from daq.store import Reading, Store

TEXT = """name = "North"
kind = "slug"
aquifer = { thickness = "10 m" }
wells = [{ name = "W", role = "control" }, { name = "P", distance = "5 m" }]
sensors = [
    { name = "w", well = "W", profile = "keller-series-30", port = "COM3", address = 1 },
    { name = "p", well = "P", profile = "keller-series-30", port = "COM4", address = 1 },
]"""


@pytest.fixture
def store(database):
    with Store(database, create=True) as store:
        store.save_plan(parse_plan(TEXT), 0.0)
        store.write([Reading("w", 1.0, 2.0, "m"), Reading("p", 1.0, 2.0, "m")])
        yield store


def review(store, old, new, accepted=False):
    return review_edits(store, parse_plan(TEXT.replace(old, new)), accepted=accepted)


def test_harmless_edits(store):
    assert review(store, "", "") is None
    assert review(store, "10 m", "12 m") == "edited: aquifer."
    assert review(store, "COM3", "COM7") == "edited: sensors."


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("North", "South", 'named "North"'),
        ('well = "P"', 'well = "W"', '"p" was in well "P"'),
        ('name = "p"', 'name = "q"', '"p" has readings and is gone'),
        ('"W"', '"X"', 'control well was "W"'),
        ('"10 m"', '"10 m", water_density = "1025 kg/m3"', "water_density"),
        ('well = "P"', 'well = "P", measures = "barometer"', "measured level"),
        ('"COM3"', '"COM4"', 'instrument of "p"'),
    ],
)
def test_edits_that_change_the_past_need_consent(store, old, new, complaint):
    with pytest.raises(InputError, match=f"{complaint}.*--db.*--accept-changes"):
        review(store, old, new)
    assert complaint in review(store, old, new, accepted=True)


def test_another_kind_of_test_is_never_accepted(store):
    plan = parse_plan(TEXT.replace('"slug"', '"pumping"\npumping = { rate = "1 L/s" }'))
    with pytest.raises(InputError, match="holds a slug test"):
        record(plan, store.path, duration=0, accept_changes=True)
    assert (store.plan_text(), store.events()) == (TEXT, ())

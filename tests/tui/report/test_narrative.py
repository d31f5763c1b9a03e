import pytest

from analysis.errors import InputError
from daq.plan import load_plan
from tui.report import with_narrative


def test_only_the_words_are_taken(sensor_plan):
    stored = load_plan(sensor_plan)
    added = 'maker = "Keller"\n[report]\nremarks = "Sound."\n'
    sensor_plan.write_text(stored.text.replace("30 m", "60 m") + added)
    merged = with_narrative(stored, load_plan(sensor_plan))
    assert (merged.sensors[0].maker, merged.report.remarks) == ("Keller", "Sound.")
    assert merged.setup == stored.setup


def test_another_tests_plan_is_refused(sensor_plan):
    stored = load_plan(sensor_plan)
    sensor_plan.write_text(stored.text.replace("North", "South"))
    with pytest.raises(InputError, match="that it was recorded with"):
        with_narrative(stored, load_plan(sensor_plan))

"""A database from each released format, which every later version must open whole."""

import csv
import shutil
from pathlib import Path

import pytest

from daq import open_test
from daq.store.schema import FORMAT_VERSION

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_the_same_readings_entries_and_aquifer(version, tmp_path):
    database = shutil.copy(FIXTURES / f"format-{version}.db", tmp_path)
    with (FIXTURES / f"format-{version}.csv").open() as file:
        rows = [
            (float(t), name, float(value), unit)
            for t, name, value, unit in list(csv.reader(file))[1:]
        ]
    with open_test(database) as test:
        query = "SELECT time, sensor, value, unit FROM samples ORDER BY sensor, time"
        assert test.store.connection.execute(query).fetchall() == rows
        assert [event.text for event in test.events() if event.kind == "note"] == ["Rain began."]
        assessment = test.assess()
    # A transducer, a tape with one dip undone, and an imported file, all made with T = 0.005.
    assert {curve.well for curve in assessment.curves} == {"P30", "P60", "P90"}
    assert assessment.parameters["transmissivity"].value == pytest.approx(5e-3, rel=0.002)

import re
import tomllib
from datetime import datetime

import numpy as np
import pytest

from analysis.errors import InputError
from daq.readers import Hints, read_file
from daq.readers.choice import choose_column
from daq.system.text import MAXIMUM_BYTES

FORMATS = {
    "solinst": {"solinst-csv", "solinst-lev", "solinst-xle"},
    "vanessen": {"diver"},
    "insitu": {"win-situ", "hermit", "vusitu-html"},
    "onset": {"hobo"},
    "campbell": {"toa5"},
    "keller": {"keller"},
    "field": {"table"},
}


def test_every_real_export(shared, subtests):
    folder = shared / "logger-files"
    listed = tomllib.loads((folder / "expected.toml").read_text(encoding="utf-8"))
    assert listed
    for name, expected in listed.items():
        with subtests.test(name):
            contents = read_file(folder / name, Hints(time_unit=expected.get("elapsed_unit")))
            maker = name.partition("/")[0]
            assert contents.format in FORMATS[maker]
            assert (contents.rows, contents.notes) == (expected["rows"], ())
            check_times(contents, expected)
            check_channels(contents, expected, named=maker == "field")


def check_times(contents, expected):
    times = contents.times
    if "first_timestamp" in expected:
        ends = (expected["first_timestamp"], expected["last_timestamp"])
        assert contents.period == tuple(map(datetime.fromisoformat, ends))
    else:
        size = {"min": 60, "day": 86400}[expected["elapsed_unit"]]
        ends = [expected["first_elapsed"], expected["last_elapsed"]]
        assert times.elapsed[[0, -1]] / size == pytest.approx(ends, rel=1e-12)
    steps = np.diff(times.elapsed if times.clock is None else times.clock)
    assert (steps == 0).sum() == expected["repeated_times"]
    assert (steps < 0).sum() == expected["backward_steps"]
    zone = expected.get("utc_offset")
    offset = zone and datetime.strptime(zone, "%z").utcoffset().total_seconds()
    assert times.utc_offset == offset


def check_channels(contents, expected, named):
    """A field sheet's column may have to be named; a logger's must be found."""
    wanted = name_and_unit(expected["level_channel"])
    if not named:
        listed = [name_and_unit(one) for one in expected["channels"] if "(empty)" not in one]
        assert [(c.name, c.unit) for c in contents.columns] == [
            one for one in listed if one[0] != "Marked"
        ]
    level = next((c for c in contents.columns if c.name == wanted[0]), contents.columns[-1])
    if not named and level.measures == "level":
        assert choose_column(contents.columns, "water", None) is level
    values = level.values[~np.isnan(level.values)]
    assert len(values) == expected["level_values"]
    assert (values[0], values[-1]) == (expected["first_value"], expected["last_value"])


def name_and_unit(channel):
    match = re.fullmatch(r"(.+?)(?: [\[(](.+?)[\])])?(?: \(\d+\))?", channel)
    return match[1], match[2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", r"\.xls"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        (f'<!DOCTYPE Body_xle [<!--{" " * 40_000}--><!ENTITY b "c">]><Body_xle/>', "entities"),
    ],
    ids=["xls", "xml", "late-entity"],
)
def test_what_is_not_read_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_file_over_the_limit_is_refused_by_its_size(tmp_path):
    with (tmp_path / "long.csv").open("wb") as file:
        file.truncate(MAXIMUM_BYTES + 1)
    with pytest.raises(InputError, match="larger than 1 GB"):
        read_file(tmp_path / "long.csv")

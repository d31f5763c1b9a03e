from datetime import datetime

import pytest

from daq.readers.choice import choose_column

HOBOWARE = """"Plot Title: well"
"#","Date Time, GMT-04:00","Abs Pres, kPa (LGR S/N: 1, SEN S/N: 1, LBL: P)","Stopped (LGR S/N: 1)"
1,05/13/24 02:00:00 PM,120.5,
2,05/13/24 02:00:01 PM,121.25,Logged
"""
FRENCH = """"Titre de tracé : puits"
"#";"Date";"Heure, GMT-04:00";"Pres. abs., kPa (LGR S/N: 1, SEN S/N: 1)"
1;13/05/24;14h00min00s;120,5
2;13/05/24;14h00min01s;121,25
"""
CONNECT = """#,Date-Time (EDT),Absolute Pressure   (kPa),Button Down
1,05/13/2024 14:00:00,120.5,
2,05/13/2024 14:00:01,121.25,Logged
"""


@pytest.mark.parametrize("text", [HOBOWARE, FRENCH, CONNECT])
def test_programs_and_languages(read, text):
    contents = read(text)
    (level,) = contents.columns
    assert (contents.format, contents.times.utc_offset) == ("hobo", -4 * 3600)
    assert contents.period[1] == datetime(2024, 5, 13, 14, 0, 1)
    assert (level.unit, level.measures, level.absolute) == ("kPa", "level", True)
    assert level.values.tolist() == [120.5, 121.25]


def test_water_and_air_in_one_file(read):
    columns = read(
        '"Date Time, GMT +0100","Diff Pres, kPa","Abs Pres, kPa","Baro Pres, kPa"\n'
        "2024-05-13 14:00:00,20,120,100\n"
    ).columns
    assert [c.absolute for c in columns[:2]] == [False, True]
    assert choose_column(columns, "water", None).name == "Abs Pres"
    assert choose_column(columns, "barometer", None).name == "Baro Pres"

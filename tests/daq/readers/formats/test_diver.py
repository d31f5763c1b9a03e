from datetime import datetime

import pytest

from analysis.errors import InputError

HEADER = """Data file for DataLogger.
COMP.STATUS: Do
DATE       : 14/05/2024
[Logger settings]
  Instrument type         =Micro-Diver=15
  Instrument number       =          UTC-3:30
[Channel 1]
  Identification          =PRESSURE
  Reference level         =13,12     ft
[Data]
2
"""
MON = HEADER + "2024/05/13 14:00:00.0    40,25\n2024/05/13 14:00:00.5    40,50\n"
CSV = HEADER + "Datum/tijd;Druk[ft]\n13-05-2024 14:00:00;40,25\n13-05-2024 14:00:00.5;40,50\n"
DUTCH = MON.replace("Channel", "Kanaal").replace("Identification ", "Identificatie")


@pytest.mark.parametrize("text", [MON, CSV, DUTCH, MON.replace("    40", ";40")])
def test_versions_and_languages(read, text):
    contents = read(text)
    (level,) = contents.columns
    assert (contents.format, contents.notes) == ("diver", ())
    assert contents.period[1] == datetime(2024, 5, 13, 14, 0, 0, 500_000)
    assert contents.times.utc_offset == -3.5 * 3600
    assert (level.unit, level.measures, level.absolute) == ("ft", "level", True)
    assert level.values.tolist() == [40.25, 40.5]


def test_what_the_channel_holds(read):
    assert read(MON.replace("PRESSURE", "WATER HEAD (WC)")).columns[0].absolute is False
    assert read(MON.replace("PRESSURE", "WATER LEVEL (TOC)")).columns[0].measures is None
    assert read(MON.replace("Micro", "Baro")).columns[0].measures == "barometer"


def test_a_number_cut_short_is_dropped(read):
    contents = read(MON.replace("\n2\n", "\n9\n")[:-5])
    assert contents.columns[0].values.tolist() == [40.25]
    assert "1 of its 9 rows" in contents.notes[0]
    with pytest.raises(InputError, match="cut off"):
        read(HEADER)

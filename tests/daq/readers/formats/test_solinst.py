from datetime import datetime

import pytest

from analysis.errors import InputError

XLE = """<?xml version="1.0"?>
<Body_xle><Instrument_info><Instrument_type>{kind}</Instrument_type></Instrument_info>
<Instrument_info_data_header><Location>Smith & Sons</Location></Instrument_info_data_header>
<Ch1_data_header><Identification>NIVEAU</Identification><Unit>kPa</Unit></Ch1_data_header>
<Data>
<Log id="1"><Date>2024/05/13</Date><Time>14:00:00</Time><ms>0</ms><ch1>120,5</ch1></Log>
<Log id="2"><Date>2024/05/13</Date><Time>14:00:00</Time><ms>500</ms><ch1>121,25</ch1></Log>
</Data></Body_xle>
"""
CSV = """Numéro de série:;;;
2001234;;;
NIVEAU;;;
UNITÉ: kPa;;;
Date;Heure;100 ms;NIVEAU
13/05/2024;02:00:00 pm;0;120,5
13/05/2024;02:00:00 pm;5;121,25
"""
LEV = """Data file for DataLogger.
[Instrument info]
[Channel 1]
  Identification =LEVEL
  Reference      =0,00 kPa
[Data]
2
2024/05/13 14:00:00.0   120,50
2024/05/13 14:00:00.5   121,25
END OF DATA FILE OF DATALOGGER FOR WINDOWS
"""


@pytest.mark.parametrize("text", [XLE.format(kind="LT_EDGE"), CSV, LEV])
def test_other_languages_and_versions(read, text):
    contents = read(text.encode("cp1252"))
    (level,) = contents.columns
    assert contents.format.startswith("solinst")
    assert contents.period[1] == datetime(2024, 5, 13, 14, 0, 0, 500_000)
    assert (level.unit, level.measures, level.absolute) == ("kPa", "level", True)
    assert level.values.tolist() == [120.5, 121.25]


def test_what_the_sensor_feels(read):
    assert read(XLE.format(kind="LevelVent")).columns[0].absolute is False
    assert read(CSV, "well_Compensated.csv").columns[0].absolute is False
    assert read(CSV.replace(";12", ";2")).columns[0].absolute is None
    assert read(XLE.format(kind="Barologger")).columns[0].measures == "barometer"


def test_cut_off_files_say_so(read):
    with pytest.raises(InputError, match="cut off"):
        read(XLE[:-40])
    assert "1 of its 2 rows" in read(LEV[: LEV.rindex("2024")]).notes[0]


def test_a_row_of_totals_leaves_the_milliseconds_alone(read):
    assert read(CSV + "Total;;5000;241,75\n").period[1].microsecond == 500_000


def test_entities_are_refused(read):
    with pytest.raises(InputError, match="entities"):
        read(XLE.replace("<Body_xle>", '<!DOCTYPE Body_xle [<!ENTITY a "b">]><Body_xle>'))

from datetime import datetime

import numpy as np
import pytest

from analysis.errors import InputError
from daq.readers.choice import choose_column

WIN_SITU = """Report Date:,7/15/2024 9:00:00 AM
Application:,WinSitu.exe
Device,Level TROLL 700
Device Comm Cfg,19200,8,Even,1
Date and Time,Note
7/5/2024 1:00:00 PM,Used Battery: 1%
Record Count,2
 ,1,100001,Pressure/Temp 30 PSIA (11m/35ft)
Time Zone: Pacific Daylight Time
,Elapsed Time,SN#: 100001 ,SN#: 100001 ,SN#: 100001 ,
Date and Time,Seconds  ,Pressure (PSI) ,Depth (ft) ,Level Depth To Water (ft) ,
7/5/2024 2:00:00 PM,  0.000,  20.0,  46.2,  10.0,
7/5/2024 2:00:00 PM,  0.250,  19.0,  43.9,  12.3,
"""
HERMIT = """In-Situ Inc.\tMiniTroll Pro
Report generated:\t07/15/24\t09:00:00
Data gathered using Logarithmic testing
Channel number [1]
  Measurement type:\tTemperature
Channel number [2]
  Measurement type:\tPressure
  Channel name:\tMW 4
  Sensor Range:\t30 PSIG.
  Mode:\tTOC
  User-defined reference:\t0.000\tFeet H2O
  Referenced on:\ttest start

                                Chan[1]      Chan[2]
  Date      Time    ET (sec)    Fahrenheit   Feet H2O
--------  --------  --------    ----------   --------
07/05/24  14:00:00     0.0        55.10        0.000
07/05/24  14:00:00     0.3        55.10        1.250
"""
VUSITU = """"Location Properties"
"Time Offset = 08:00:00"
"Device Model = Rugged TROLL 100"

"Date Time","Pressure (kPa) (100001)","Depth (m) (100001)"
"2024-07-05 14:00:00","120.5","12.3"
"2024-07-05 14:00:01","121.5","12.4"

"Log Notes"
"2024-07-05 13:00:00","Started"
"""
PAGE = """<html><table id="isi-report">
<tr class="sectionMember"><td isi-property="TimeOffset"><span>Décalage</span> = 08:00:00</td></tr>
<tr class="sectionMember"><td isi-property="Model">Modèle = Rugged TROLL 100</td></tr>
<tr class="sectionMember"><td isi-property="Readings">Lectures = 2</td></tr>
<tr class="dataHeader"><td>Date Heure</td>
<td isi-parameter-type="2">Pression (kPa) (100001)</td>
<td isi-parameter-type="3">Hauteur d&#39;eau (m) (100001)</td></tr>
<tr class="data"><td>2024-07-05 14:00:00</td><td>120,5</td><td>12,3</td></tr>
<tr class="data"><td>2024-07-05 14:00:01</td><td>121,5</td><td>12,4</td></tr>
</table></html>
"""


def test_win_situ_settles_its_dates_and_its_level(read):
    contents = read(WIN_SITU)
    assert (contents.format, contents.notes) == ("win-situ", ())
    assert contents.period[0] == datetime(2024, 7, 5, 14)
    assert contents.times.elapsed.tolist() == [0, 0.25]
    assert [c.measures for c in contents.columns] == [None, "level", "level", "depth_to_water"]
    level = choose_column(contents.columns, "water", None)
    assert (level.values.tolist(), level.absolute) == ([10, 12.3], True)


def test_win_situ_asks_when_its_header_does_not_settle_the_dates(read):
    with pytest.raises(InputError, match="date_order"):
        read(WIN_SITU.replace("7/15", "7/6"))


@pytest.mark.parametrize(
    ("name", "month", "hours"),
    [
        ("Pacific Daylight Time", 7, -7),
        ("Pacific Standard Time", 1, -8),
        ("Pacific Standard Time", 7, None),
        ("Eastern Standard Time/Eastern Daylight Time", 7, -4),
        ("Mitteleuropäische Sommerzeit", 7, 2),
        ("GMT Daylight Time", 7, 1),
        ("Somewhere Else", 7, None),
    ],
)
def test_win_situ_zones(read, name, month, hours):
    text = WIN_SITU.replace("Pacific Daylight Time", name).replace("7/5", f"{month}/5")
    assert np.all(read(text).times.utc_offset == (hours and hours * 3600))


def test_a_barotroll_is_a_barometer(read):
    contents = read(WIN_SITU.replace("Level TROLL 700", "Rugged BaroTROLL"))
    assert contents.columns[1].measures == "barometer"


def test_hermit_from_a_spreadsheet_with_the_wells_names(read):
    table = ",,,PW,\n,,Chan[1],Chan[2],\nDate Time,ET (min),Celsius,Meters H2O,Checked\n"
    text = HERMIT[: HERMIT.index("\n\n") + 1] + table + "2024-07-05 14:00:00,0.5,11.5,1.25,yes\n"
    level = read(text).columns[-1]
    assert (level.heading, level.values.tolist()) == ("PW Chan[2] (Meters H2O)", [1.25])


def test_hermit_between_spaces(read):
    contents = read(HERMIT)
    level = choose_column(contents.columns, "water", None)
    assert (contents.format, contents.period[0]) == ("hermit", datetime(2024, 7, 5, 14))
    assert contents.times.elapsed.tolist() == [0, 0.3]
    assert (level.heading, level.measures) == ("MW 4 Chan[2] (Feet H2O)", "drawdown")
    assert (level.values.tolist(), level.absolute) == ([0, 1.25], False)


@pytest.mark.parametrize(
    ("old", "new", "measures"),
    [
        ("TOC", "Surface", "level"),
        ("\t0.000", "\t0.500", "depth_to_water"),
        ("Logarithmic", "Linear", "depth_to_water"),
    ],
)
def test_hermit_modes(read, old, new, measures):
    assert read(HERMIT.replace(old, new)).columns[-1].measures == measures


@pytest.mark.parametrize("text", [VUSITU, PAGE])
def test_vusitu(read, text):
    contents = read(text)
    assert contents.format.startswith("vusitu")
    assert (contents.rows, contents.notes, contents.times.utc_offset) == (2, (), 8 * 3600)
    assert [(c.unit, c.measures, c.absolute, c.values[-1]) for c in contents.columns] == [
        ("kPa", "level", True, 121.5),
        ("m", "level", True, 12.4),
    ]


def test_a_page_cut_within_a_row(read):
    assert "1 of its 2 rows" in read(PAGE[: PAGE.index("1,5")]).notes[0]

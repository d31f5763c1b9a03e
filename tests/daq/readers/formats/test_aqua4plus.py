from datetime import datetime

import pytest

EXPORT = """
Advanced Calibration Data
,Pressure,Cal Date,m2,m1,m0
,Pressure,2-Jan-20 10:00:00,0.000001,-0.000100,1.000000
Field Calibration Data
,Pressure(Ft H2O),unknown,1.000000,0.00
SensorSN, 20000001 ,,Modbus Addr., 1
Sensor Type,PT2X,,Exported,"Aqua4Plus 1.9.6"
# Records,  2
,Sensor Range,-40 - +125 degC,30 psig,
,Minimum,11.50,20.125,
Rec #,Date/Time,Temperature(degC),Pressure(Ft H2O)
1,6-May-24 14:00:00.000,11.50,20.125
2,6-May-24 14:00:00.125,11.50,21.500
"""


def test_the_rows_below_the_statistics(read):
    contents = read(EXPORT)
    assert (contents.format, contents.notes) == ("aqua4plus", ())
    assert contents.period[1] == datetime(2024, 5, 6, 14, 0, 0, 125_000)
    assert [(c.name, c.unit, c.values[-1]) for c in contents.columns] == [
        ("Temperature", "degC", 11.5),
        ("Pressure", "Ft H2O", 21.5),
    ]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", ("level", False)),
        ("psig", "psia", ("level", True)),
        ("unknown,1.", "unknown,-1.", ("depth_to_water", False)),
        ("PT2X", "BaroSCOUT", ("barometer", None)),
    ],
)
def test_what_the_pressure_means(read, old, new, expected):
    pressure = read(EXPORT.replace(old, new)).columns[-1]
    assert (pressure.measures, pressure.absolute) == expected

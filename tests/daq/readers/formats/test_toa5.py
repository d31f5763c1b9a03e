from datetime import datetime

import numpy as np
import pytest

from analysis.errors import InputError
from daq.readers.choice import choose_column

TOA5 = """"TOA5","Well","CR300","1","CR300.Std.10","CPU:well.CR300","1","Minute"
"TIMESTAMP","RECORD","Level_ft","Level_ft_Max","Level_ft_TMx","BP"
"TS","RN","","","","hPa"
"","","Smp","Max","TMx","Smp"
"2024-05-13 23:59:59.5",7998,10.5,11,"2024-05-13 23:59:10",1001
"2024-05-13 24:00:00",7999,"NAN",11,"2024-05-13 23:59:10",-7999
"""


@pytest.mark.parametrize("title", ["", "North field\n2024,May\n"])
def test_names_units_and_missing_values(read, title):
    contents = read(title + TOA5)
    assert (contents.format, contents.notes) == ("toa5", ())
    assert contents.period == (datetime(2024, 5, 13, 23, 59, 59, 500_000), datetime(2024, 5, 14))
    level, air = (choose_column(contents.columns, one, None) for one in ("water", "barometer"))
    assert (level.name, level.unit, air.unit) == ("Level_ft", "ft", "hPa")
    np.testing.assert_array_equal([level.values, air.values], [[10.5, np.nan], [1001, np.nan]])


def test_a_header_alone(read):
    with pytest.raises(InputError, match="cut off"):
        read(TOA5[:150])


def test_a_last_row_that_lacks_cells_is_cut_off(read):
    header, row = TOA5[: TOA5.index('"2024')], TOA5.splitlines()[4]
    contents = read(header + f"{row}\n" * 2 + row[: row.index("0.5")])
    assert contents.rows == 2
    assert "cut off" in contents.notes[0]

from datetime import date, datetime, time
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook

from analysis.errors import InputError


def workbook(*names):
    book = Workbook()
    book.active.append(["Notes on the site"])
    for k, name in enumerate(names):
        sheet = book.create_sheet(name)
        sheet.append(["Date", "Time", "Depth to\nwater (m)"])
        sheet.append([date(2024, 5, 6), time(23, 30), 1.234 + k])
        sheet.append([None, time(0, 30), "2,5"])
    book.save(file := BytesIO())
    return file.getvalue()


def test_the_only_sheet_with_readings_is_read(read):
    contents = read(workbook("P30"))
    assert contents.period == (datetime(2024, 5, 6, 23, 30), datetime(2024, 5, 7, 0, 30))
    assert contents.columns[0].measures == "depth_to_water"
    assert contents.columns[0].values.tolist() == [1.234, 2.5]


def test_one_of_several_sheets_must_be_named(read):
    content = workbook("P30", "P90")
    with pytest.raises(InputError, match=r'Give sheet.*"P30", "P90"'):
        read(content)
    with pytest.raises(InputError, match='no sheet "P60"'):
        read(content, sheet="P60")
    assert read(content, sheet="p90").columns[0].values[0] == 2.234


def test_a_cut_off_workbook(read):
    with pytest.raises(InputError, match="cut off"):
        read(workbook("P30")[:2000])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', "entities"),
        (b"<worksheet", b" " * 70_000 + b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', "entities"),
        (b"<sheetData>", b"<sheetData>" + b" " * 20_000_000, "unpacks to"),
        (b'<row r="3"', b'<row r="2000000000"', "too large"),
    ],
    ids=["entity", "late-entity", "packed", "rows"],
)
def test_workbooks_made_to_swell_are_refused(read, old, new, message):
    with (
        ZipFile(BytesIO(workbook("P30"))) as book,
        ZipFile(file := BytesIO(), "w", ZIP_DEFLATED) as bomb,
    ):
        for name in book.namelist():
            bomb.writestr(name, book.read(name).replace(old, new))
    with pytest.raises(InputError, match=message):
        read(file.getvalue())

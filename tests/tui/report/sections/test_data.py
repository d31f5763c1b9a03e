from dataclasses import replace

from tui.report.sections.data import data


def test_many_wells_are_thinned_but_keep_both_ends(file_plan, subject, assessment):
    many = replace(assessment, curves=assessment.curves * 20)
    note, tables = data(replace(subject(file_plan), assessment=many))
    table = tables.grids[0]
    assert "25 are listed" in note.text
    assert table.caption.endswith("25 of 60 points")
    assert (table.rows[0][0], table.rows[-1][0]) == ("* 0.1000", "240.0")

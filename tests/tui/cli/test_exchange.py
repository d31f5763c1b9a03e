import pytest

from daq.plan import load_plan
from daq.store import Reading, Store
from tui.cli import main


def headwatch(capsys, *arguments):
    with pytest.raises(SystemExit) as ending:
        main([str(argument) for argument in arguments])
    return ending.value.code, "".join(capsys.readouterr())


def test_import_passes_its_options_on(capsys, tmp_path, sensor_plan):
    database, file = tmp_path / "test.db", tmp_path / "logger.csv"
    with Store(database, create=True) as store:
        store.save_plan(load_plan(sensor_plan), 0)
        times = [*range(20), *range(40, 60)]
        store.write([Reading("p30", 1777888800 + t, 5.0, "m") for t in times])
    file.write_text("time,x,y\n" + "".join(f"04/05/2026 12:00:{t:02},1,400\n" for t in range(60)))
    options = "--sensor p30 --column 3 --unit cm --measures level --date-order dmy"
    options += " --time-zone +02:00 --clock-offset -1s --offset 1m --from 25s"
    status, said = headwatch(capsys, "import", database, file, *options.split())
    assert (status, said[:17]) == (0, "Added 15 readings")
    status, said = headwatch(capsys, "import", database, file, "--undo")
    assert (status, said[:20]) == (0, "Withdrew 15 readings")


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--out out.csv", 0, "Wrote out.csv"),
        ("--out out --format AQTESOLV", 0, "rates.txt"),
        ("--out out.xls", 2, ".xlsx or .csv"),
        ("--out out --format tim", 2, '"ttim"'),
        ("--out out.csv --format ttim", 2, "folder"),
        ("--out p30.csv/out.csv", 2, "cannot be written"),
    ],
)
def test_export(capsys, monkeypatch, file_plan, options, status, words):
    monkeypatch.chdir(file_plan.parent)
    found, said = headwatch(capsys, "export", file_plan, *options.split())
    assert (found, words in said) == (status, True)

import pytest

from analysis.errors import InputError
from daq.dataset.file_channels import read_files
from daq.plan import load_plan

PLAN = 'kind = "slug"\r\n[[wells]]\r\nname = "W"\r\nrole = "control"\r\ndata = {}\r\n'


@pytest.fixture
def load(tmp_path):
    (tmp_path / "tests").mkdir()
    (tmp_path / "tests" / "new.csv").write_text("time_s,displacement_m\n1,0.5\n")

    def load(text, name="plan.toml"):
        (tmp_path / name).write_bytes(text.encode("utf-16"))
        return read_files(load_plan(tmp_path / "plan.toml"))

    return load


@pytest.mark.parametrize("path", [r"'tests\new.csv'", r'".\\tests\\new.csv"'])
def test_windows_paths(load, path):
    assert load(PLAN.format(path)).channels[0].readings.first == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAN.format(r'"tests\new.csv"'), "backslash"),
        (PLAN.format(r'"C:\Users\new.csv"'), "backslash"),
        (PLAN.format(r"'Q:\tests\new.csv'"), "Windows path"),
        (PLAN.format("‘tests/new.csv’"), "curly quotes"),
        (r"{\rtf1\ansi kind}", "rich text"),
    ],
)
def test_what_an_editor_spoils_is_named(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_the_ending_that_notepad_adds(load):
    with pytest.raises(InputError, match=r"saved it as plan\.toml\.txt"):
        load(PLAN, "plan.toml.txt")

"""The manual's commands, plans, program and links."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
import tomli_w
from typer.main import get_command

from daq.plan import parse_plan
from daq.plan.sections import WellSection
from daq.profiles import configure_profile
from tui.cli import main
from tui.cli.commands import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("name", ["pumping-test.md", "slug-test.md", "python.md"])
def test_a_guide_runs_as_written(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = ROOT / "docs" / name
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    assert lines
    for line in lines:
        with pytest.raises(SystemExit) as ended:
            main(shlex.split(line)[1:])
        assert ended.value.code == 0, (line, capsys.readouterr().err)
    for program in blocks(page, "python"):
        exec(program, {})
        assert "stop      hantush-jacob  T = 299" in capsys.readouterr().out


@every_page
def test_every_command_and_flag_that_is_named_exists(page):
    commands = get_command(app).commands
    text = page.read_text(encoding="utf-8")
    for name, rest in re.findall(r"(?:^|`|run )headwatch ([a-z]+)\b([^`\n]*)", text, re.MULTILINE):
        known = {
            flag
            for parameter in commands[name].params
            for flag in parameter.opts + parameter.secondary_opts
        }
        assert set(re.findall(r"--[a-z-]+", rest)) <= known | {"--help"}


@every_page
def test_every_plan_or_part_of_one_is_valid(page, tmp_path):
    for block in blocks(page, "toml"):
        part = tomllib.loads(block)
        if "driver" in part:
            (tmp_path / "own.toml").write_text(block, encoding="utf-8")
            assert configure_profile("own.toml", tmp_path, {}).driver == part["driver"]
            continue
        if "profile" in part:
            part = {"sensors": [{"name": "a", "well": "A", "port": "COM3", **part}]}
        if part.keys() <= WellSection.model_fields.keys() - {"fit"}:
            part = {"wells": [{"name": "A", **part}]}
        wells = part.get("wells", [])
        named = {
            sensor["well"]
            for sensor in [*part.get("sensors", []), *part.get("report", {}).get("instruments", [])]
            if "well" in sensor
        }
        wells += [{"name": name} for name in named - {well["name"] for well in wells}]
        wells = [w if w.get("role") or "x" in w else {"distance": "9 m", **w} for w in wells]
        if not any(well.get("role") for well in wells):
            wells.append({"name": "control", "role": "control"})
        tables = {"kind": "pumping", **part, "wells": wells}
        if tables["kind"] == "pumping" and not {"rate", "steps"} & tables.get("pumping", {}).keys():
            tables["pumping"] = {"rate": "1 L/s", **tables.get("pumping", {})}
        assert parse_plan(tomli_w.dumps(tables)).wells


@every_page
def test_every_link_leads_somewhere(page):
    for target, heading in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        found = page.parent / target if target else page
        assert found.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", found.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in [
                re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles
            ]

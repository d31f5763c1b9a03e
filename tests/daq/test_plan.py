import pytest

from analysis.errors import InputError
from daq.plan import load_plan, parse_plan

PLAN = """
kind = "pumping"
[aquifer]
thickness = "15 m"
[pumping]
rate = "864 m3/d"
[[wells]]
name = "PW"
role = "control"
x = "10 m"
y = "10 m"
screen_radius = "0.1 m"
[[wells]]
name = "Pé"
x = "13 m"
y = "14 m"
screen = ["5 m", "15 m"]
"""


def test_quantities_become_si_and_places_count_from_the_control_well():
    plan = parse_plan(PLAN)
    well = plan.setup.site.well("Pé")
    assert plan.steps == ((0, pytest.approx(0.01)),)
    assert (well.distance, well.position) == (5, (3, 4))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"15 m"\n[p', "15\n[p", "aquifer, thickness: 15 has no unit"),
        ("thickness", "thikness", 'Did you mean "thickness"'),
        ('thickness = "15', 'thickness = "-15', "greater than zero"),
        ('"5 m", "15 m"', '"5 m", "18 m"', 'well "Pé": the screen reaches 18.0 m'),
        ('"5 m", "15 m"', '"9 m", "5 m"', 'well "Pé", screen: the smaller value'),
        ('"5 m", "15 m"', '"5 m"', "needs two values"),
        ('x = "13 m"\ny = "14 m"', 'distance = "5 cm"', "inside the control well"),
        ('x = "13 m"\ny = "14 m"', "", "no place"),
        ('y = "14 m"', 'y = "14 m"\ndistance = "9 m"', "Keep the right one"),
        ('role = "control"', "", "no wells are marked"),
        ('"Pé"', '"PW"', '2 wells are named "PW"'),
        ('rate = "864 m3/d"', "", "rate is missing"),
        ("[pumping]", "[pumping]\nstop = 2026-05-04T10:00:00", "write start in the same way"),
        ('"0.1 m"', '"0.1 m"\ncasing_radius = "25 m"', "Check their units"),
        ("864 m3/d", "864 m", "not a unit of flow"),
        ('"pumping"', '"pump"', 'Use "pumping" or "slug"'),
        ('"pumping"', "“pumping”", "line 2 .* curly quotes"),
        ('name = "Pé"', 'name = "Pé"\ndata = "C:\\data\\p.csv"', "backslash"),
        ("[pumping]", "[fit]\nfixed = { storativity = 3 }\n[pumping]", "impossible"),
        ("[pumping]", '[stop]\nprecision = { T = "5 %" }\n[pumping]', "not a parameter"),
    ],
)
def test_each_mistake_gets_one_plain_message(old, new, message):
    with pytest.raises(InputError, match=message) as caught:
        parse_plan(PLAN.replace(old, new), "site.toml")
    assert str(caught.value).startswith("site.toml: ")
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_plan_survives_notepad(tmp_path, encoding):
    path = tmp_path / "plan.toml"
    path.write_bytes(PLAN.replace("\n", "\r\n").encode(encoding))
    assert load_plan(path).setup == parse_plan(PLAN).setup


def test_a_missing_plan_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.toml does not exist"):
        load_plan(tmp_path / "absent.toml")


@pytest.mark.parametrize(
    "times", ['stop = "2 h"', "start = 1931-07-29T23:00:00\nstop = 1931-07-30T01:00:00"]
)
def test_a_stop_ends_the_rate(times):
    assert parse_plan(PLAN.replace("[pumping]", f"[pumping]\n{times}")).steps[1] == (7200, 0)

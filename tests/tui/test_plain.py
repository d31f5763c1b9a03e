from dataclasses import replace

from analysis.results import Advice, Assessment, SlugResult
from tui.plain import describe, one_line


def test_the_advice_comes_before_the_estimates(assessment):
    text = describe(assessment, "North field", "metric")
    assert text.index("CONTINUE") < text.index("432 m²/d")
    for words in ("About 1 h 30 min more", "415 to 449", "NOT MET  precision", "FAILED", "noisy"):
        assert words in text


def test_an_unresolved_estimate_shows_no_number(assessment):
    text = describe(assessment, "North field", "metric")
    assert "unresolved" in text
    assert "0.07" not in text


def test_the_plan_chooses_the_units(assessment):
    assert "4650 ft²/d" in describe(assessment, "North field", "us")
    assert "4650 ft²/d" in one_line(assessment, "us")


def test_empty_sections_are_left_out():
    baseline = Assessment("baseline", 0, Advice("wait", "Not begun."))
    assert describe(baseline, "Site", "metric") == "Site\nBaseline\n\nWAIT: Not begun."


def test_each_slug_is_listed(assessment):
    slugs = (SlugResult(60, 0.5, "m", assessment.parameters), SlugResult(600, -0.4, None, {}))
    text = describe(replace(assessment, events=slugs), "Site", "metric")
    assert "0.500 m at 1 min" in text
    assert "-0.400 m at 10 min  no fit" in text

"""What a plan may ask for, and what `auto` makes of real wells."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import InputError, to_json
from analysis.hydraulics import aquifers, parameters
from analysis.hydraulics.stresses import Schedule
from analysis.methods.prediction import drawdown, model_for
from analysis.preparation.sources import Sources
from analysis.site.geometry import Well
from analysis.site.setup import Composition
from daq.plan import parse_plan
from tests.building import (
    CONSTANT,
    PUMPED,
    THEIS,
    assess_sources,
    channel,
    check,
    estimates,
    pumping,
    recover,
    table,
)  # fmt: skip

BORE = replace(PUMPED, screen_radius=0.12, casing_radius=0.12)
TIMES = np.geomspace(5, 2e5, 110)
GROUND = {"transmissivity": 1e-3, "storativity": 2e-4, "skin": 5.0}
STORED = ("storage", "skin")


def played(setup, model, values, wells, times=TIMES, schedule=CONSTANT, noise=0.002):
    random, model = np.random.default_rng(1), model_for(setup, model, values)
    channels = tuple(
        channel(
            well,
            "drawdown",
            times,
            drawdown(setup, model, values, well, times, schedule)
            + random.normal(0, noise, len(times)),
        )
        for well in wells
    )
    steps = tuple(zip(schedule.times, schedule.rates, strict=True))
    return assess_sources(Sources(channels, elapsed_clock=True, steps=steps), setup)


def holds(assessment, name, truth):
    found = assessment.parameters[name]
    return found.status == "estimated" and found.low <= truth <= found.high


@pytest.mark.parametrize(
    ("truth", "values"),
    [
        (Composition("confined", ("no-flow",), STORED), {"boundary_distance": 200}),
        (Composition("leaky", (), STORED), {"leakage_factor": 300}),
        (
            Composition("leaky", ("no-flow",), STORED),
            {"leakage_factor": 900, "boundary_distance": 180},
        ),
        (
            Composition("double-porosity", (), STORED),
            {"storativity_ratio": 0.05, "interporosity": 2e-7},
        ),
    ],
)
def test_a_pumped_well_alone_gives_its_model_and_its_transmissivity(truth, values):
    found = played(pumping(control=BORE, aquifer="unknown"), truth, GROUND | values, ["PW"])
    assert found.model == truth
    assert holds(found, "transmissivity", 1e-3)
    assert found.parameters["transmissivity"].precision < 0.1
    for name in ("storativity", "skin", "image_distance", "leakage_factor", "interporosity"):
        assert name not in found.parameters or found.parameters[name].status == "unresolved"
    assert found.advice.radius is None


def test_an_unconfined_aquifer_beside_a_river():
    setup = pumping(Well("A", distance=8.0), Well("B", distance=15.0), aquifer="unconfined")
    values = THEIS | {"specific_yield": 0.15, "anisotropy": 0.2, "boundary_distance": 35}
    found = played(setup, Composition("unconfined", ("constant-head",)), values, ["A", "B"])
    assert to_json(found)["model"] == {
        "aquifer": "unconfined",
        "boundaries": ["constant-head"],
        "well": [],
    }
    assert holds(found, "transmissivity", 5e-3)
    assert "delayed yield and a recharge boundary" in found.explanation
    assert "No boundary" not in found.advice.reason


def test_a_named_method_rules_out_no_boundary_that_is_there():
    values = THEIS | {"boundary_distance": 250}
    found = recover(pumping(method="theis"), "no-flow-boundary", values, TIMES, noise=0.002)
    assert "No boundary within" not in found.advice.reason


def test_the_pumped_wells_own_losses_do_not_bias_the_aquifer():
    setup = pumping(Well("A", distance=25.0), control=BORE)
    steps = Schedule.of((0, 0.004), (7200, 0.008), (14400, 0.012), (21600, 0.0))
    values = GROUND | {"well_loss": 4e4, "loss_exponent": 3.0, "storage_radius": 0.1}
    truth = Composition("confined", (), (*STORED, "loss"))
    found = played(setup, truth, values, ["PW", "A"], np.arange(30.0, 30000, 30), steps)
    assert (found.model, found.method) == (truth, "step-drawdown")
    assert all(curve.used.all() for curve in found.curves)
    assert {name: estimates(found)[name] for name in values} == pytest.approx(values, rel=0.02)
    losses = [row["quadratic_loss"] for row in table(found, "steps")]
    assert losses == pytest.approx(4e4 * 0.012**2 * np.array([1, 8, 27]) / 27, rel=0.05)


@pytest.mark.parametrize("method", ["auto", "theis", "step-drawdown"])
def test_every_step_is_in_the_table_however_small_and_whatever_the_method(method):
    rates = np.array([4.0, 4.25, 8.0, 12.0]) / 1000
    steps, times = Schedule(3600.0 * np.arange(4), rates), np.arange(60.0, 14401, 60)
    setup = pumping(control=replace(BORE, casing_radius=None), method=method)
    values = GROUND | {"well_loss": 3e4}
    rows = table(
        played(setup, Composition("confined", (), ("loss",)), values, ["PW"], times, steps), "steps"
    )
    assert [row["rate"] for row in rows] == pytest.approx(rates)
    for row in rows:
        assert row["quadratic_loss"] == pytest.approx(3e4 * row["rate"] ** 2, rel=0.02)
        assert row["efficiency"] == pytest.approx(1 - row["quadratic_loss"] / row["drawdown"])
        assert row["specific_capacity"] == pytest.approx(row["rate"] / row["drawdown"])


def test_a_model_that_is_asked_for_is_the_one_fitted():
    asked = Composition("leaky", ("no-flow",), STORED)
    values = GROUND | {"leakage_factor": 900, "boundary_distance": 180}
    setup = pumping(Well("A", distance=20.0), control=BORE, model=asked)
    found = played(setup, asked, values, ["PW", "A"])
    assert (found.model, found.method) == (asked, "hantush-jacob")
    assert estimates(found)["leakage_factor"] == pytest.approx(900, rel=0.02)
    assert found.boundary.image_distances["PW"] == pytest.approx(360, rel=0.02)
    assert found.theory.standard is None


def test_at_one_rate_a_loss_is_not_told_from_a_skin():
    asked = Composition("confined", (), (*STORED, "loss"))
    setup = pumping(Well("A", distance=20.0), control=BORE, model=asked)
    found = played(setup, asked, GROUND | {"well_loss": 2e4}, ["PW", "A"])
    assert {found.parameters[name].status for name in ("skin", "well_loss")} == {"unresolved"}
    assert estimates(found)["transmissivity"] == pytest.approx(1e-3, rel=0.01)
    assert not found.procedures


@pytest.mark.parametrize("method", ["auto", "barker"])
def test_flow_that_is_not_radial_has_a_dimension_and_no_transmissivity(method):
    setup = pumping(aquifer="fractured", method=method)
    found = played(setup, "barker", THEIS | {"flow_dimension": 1.5}, ["A", "B"])
    assert found.method == "barker"
    assert estimates(found)["flow_dimension"] == pytest.approx(1.5, rel=0.005)
    assert {found.parameters[n].status for n in ("transmissivity", "conductivity")} == {
        "unresolved"
    }
    assert found.warnings[0].startswith("Flow is not radial")
    assert found.regime.name == "rising"


@pytest.mark.parametrize(
    ("method", "values"),
    [
        ("hantush-storage", {"leakage_factor": 500, "aquitard_storativity": 3e-3}),
        ("double-porosity", {"storativity_ratio": 0.03, "interporosity": 1e-6}),
    ],
)
def test_a_new_preset_is_recovered(method, values):
    found = estimates(recover(pumping(method=method), method, THEIS | values, TIMES, noise=5e-4))
    assert {name: found[name] for name in THEIS | values} == pytest.approx(THEIS | values, rel=0.03)


def test_a_yield_that_no_ground_has_is_no_estimate():
    setup = pumping(Well("A", distance=10.0), aquifer="unconfined", method="neuman")
    values = THEIS | {"specific_yield": 0.9, "anisotropy": 0.2}
    found = recover(setup, "neuman", values, 10 * TIMES, noise=0.001)
    assert found.parameters["specific_yield"].status == "unresolved"
    assert not check(found, "possible-values").passed


PLAN = """
kind = "pumping"
[pumping]
{}
[fit]
{}
[[wells]]
name = "PW"
role = "control"
"""
RATE = 'rate = "5 L/s"'


@pytest.mark.parametrize(
    ("stress", "fit", "cause"),
    [
        (
            RATE,
            'model = { aquifer = "fractional-flow", boundaries = ["no-flow"] }',
            "fractional-flow aquifer takes no boundaries",
        ),
        (
            RATE,
            'model = { aquifer = "composite", boundaries = ["no-flow"] }',
            "composite aquifer takes no",
        ),
        (RATE, 'model = { aquifer = "leeky" }', 'Did you mean "leaky"'),
        (RATE, 'model = { well = ["skins"] }', 'Did you mean "skin"'),
        (RATE, 'model = { boundaries = ["no-flow", "no-flow", "no-flow"] }', "Give one or two"),
        (RATE, 'method = "theis"\nmodel = { aquifer = "leaky" }', "both method and model"),
        ('drawdown = "9 m"', 'model = { well = ["storage"] }', "storage cannot go with a held"),
        ('drawdown = "9 m"\n' + RATE, "", "Remove rate and steps, or drawdown"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(stress, fit, cause):
    with pytest.raises(InputError, match=cause):
        parse_plan(PLAN.format(stress, fit))


NEW_AQUIFER = '''
import numpy as np
from analysis.hydraulics.aquifer import Aquifer
from analysis.site.parameters import Parameter


class Sealed(Aquifer):
    """Hantush (1960), with an impervious bed beyond the aquitard."""

    name, title, source, feature = "sealed", "aquifer under a sealed aquitard", "Hantush", "a seal"
    fits = ("leakage_factor", "seal_storativity")
    declares = {"seal_storativity": Parameter("1", 1e-8, 1, usual=(1e-5, 0.1), rate_power=1)}
    occurs = {"leaky": "common"}

    def decay(self, p, values, site):
        factor = values["leakage_factor"]
        m = factor * np.sqrt(p * values["seal_storativity"] / values["transmissivity"])
        return super().decay(p, values, site) + m * np.tanh(m) / factor**2

    def starts(self, values, clues, reach):
        return [{"leakage_factor": one / 3, "seal_storativity": 2e-3} for one in reach]


AQUIFER = Sealed()
'''


def test_an_aquifer_takes_one_new_file(tmp_path, monkeypatch, request):
    def forget():
        for cached in (aquifers.all_aquifers, parameters.all_parameters, parameters.describe):
            cached.cache_clear()

    (tmp_path / "sealed.py").write_text(NEW_AQUIFER, encoding="utf-8")
    monkeypatch.setattr(aquifers, "__path__", [*aquifers.__path__, str(tmp_path)])
    request.addfinalizer(forget)
    forget()
    assert parse_plan(PLAN.format(RATE, 'model = { aquifer = "sealed" }')).setup.fit.model
    truth = Composition("sealed", (), STORED)
    values = GROUND | {"leakage_factor": 100, "seal_storativity": 6e-3}
    found = played(
        pumping(Well("A", distance=20.0), control=BORE, aquifer="leaky"), truth, values, ["PW", "A"]
    )
    assert found.model == truth
    assert estimates(found)["seal_storativity"] == pytest.approx(6e-3, rel=0.05)

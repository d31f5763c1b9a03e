"""Small tests built in memory."""

import numpy as np

from analysis.assessment import assess
from analysis.hydraulics.stresses import Schedule
from analysis.methods import prediction
from analysis.preparation.build import build_record
from analysis.preparation.readings import Readings
from analysis.preparation.sources import Channel, Sources
from analysis.site.geometry import Aquifer, Site, Well
from analysis.site.setup import FitSettings, Setup, StopSettings

RATE = 0.01
CONSTANT = Schedule.of((0, RATE))
PUMPED = Well("PW", control=True, position=(0.0, 0.0))
SLUGGED = Well("TW", control=True, screen_radius=0.05, casing_radius=0.025)
THEIS = {"transmissivity": 5e-3, "storativity": 2e-4}


def pumping(*wells, control=PUMPED, aquifer="confined", thickness=20.0, stop=None, **fit):
    wells = wells or (Well("A", distance=30.0), Well("B", distance=90.0))
    site = Site(Aquifer(aquifer, thickness), (control, *wells))
    return Setup("pumping", site, FitSettings(**fit), stop or StopSettings())


def slug(*wells, control=SLUGGED, aquifer="confined", thickness=10.0, **fit):
    return Setup("slug", Site(Aquifer(aquifer, thickness), (control, *wells)), FitSettings(**fit))


def predict(setup, method, values, well, times, stress):
    """Drawdown under a schedule, or displacement after a slug of the given size."""
    if setup.kind == "slug":
        return prediction.displacement(setup, method, values, well, times, stress)
    model = prediction.model_for(setup, method, values)
    return prediction.drawdown(setup, model, values, well, times, stress)


def channel(name, measures, time, value, **more):
    well = None if measures in ("flow", "barometer") else name
    readings = Readings.of(np.asarray(time, float), np.asarray(value, float))
    return Channel(name, measures, readings, **{"well": well, **more})


def assess_sources(sources, setup, until=None):
    return assess(build_record(sources, setup, until or sources.span()[1]), setup)


def simulated(setup, method, values, times, stress=CONSTANT, noise=0.0, seed=0, wells=None):
    """Sources that hold a method's own response, as drawdown or displacement."""
    random = np.random.default_rng(seed)
    is_slug = setup.kind == "slug"
    names = wells or [w.name for w in setup.site.wells if is_slug or not w.control]
    channels = tuple(
        channel(
            name,
            "displacement" if is_slug else "drawdown",
            times,
            predict(setup, method, values, name, times, stress)
            + random.normal(0, noise, len(times)),
        )
        for name in names
    )
    if is_slug:
        return Sources(channels, elapsed_clock=True, displacement=stress)
    steps = tuple(zip(stress.times, stress.rates, strict=True))
    return Sources(channels, elapsed_clock=True, steps=steps)


def recover(setup, method, values, times, stress=CONSTANT, **more):
    return assess_sources(simulated(setup, method, values, times, stress, **more), setup)


def estimates(assessment):
    return {name: estimate.value for name, estimate in assessment.parameters.items()}


def check(assessment, name):
    return next(check for check in assessment.checks if check.name == name)


def procedure(assessment, name):
    return next(procedure for procedure in assessment.procedures if procedure.name == name)


def figures(assessment, name):
    return {figure.name: figure.value for figure in procedure(assessment, name).figures}


def table(assessment, name):
    """The rows of a procedure's first table."""
    first = procedure(assessment, name).tables[0]
    return [dict(zip(first.columns, row, strict=True)) for row in first.rows]

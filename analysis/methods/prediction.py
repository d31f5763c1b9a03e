"""What a method or a model predicts for given parameters."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from analysis.errors import InputError
from analysis.hydraulics.boundaries import BEARING
from analysis.hydraulics.model import Model
from analysis.hydraulics.part import Clues
from analysis.hydraulics.screens import SCREENS
from analysis.hydraulics.solution import Setting, Values
from analysis.hydraulics.stresses import HeldHead, Schedule
from analysis.hydraulics.wellbore import SKIN
from analysis.inference.pumping_problem import PumpingProblem
from analysis.inference.slug_problem import SlugProblem
from analysis.methods import find_method
from analysis.methods.method import asked_by
from analysis.methods.pumping.choice import composed, nearest_preset, presets
from analysis.methods.pumping.preset import Preset
from analysis.methods.slugs.choice import named_slug_method, slug_methods, suited
from analysis.numerics.arrays import Array
from analysis.preparation.record import Series, Slug
from analysis.site.setup import Composition, Setup

_AT_ONCE = 20_000  # times; the sum over the rates is a matrix with a row for each


def model_for(setup: Setup, asked: str | Composition | None, values: Values) -> Model:
    """A method's model, or the one composed, or else the simplest that uses these values.

    Whichever it is gains the skin, the screens and the refinements for which a value is given.
    """
    if asked is None:
        model = _implied(setup, values)
    elif isinstance(asked, Composition):
        model = composed(asked)[0]
    else:
        preset = find_method(asked, "pumping")
        assert isinstance(preset, Preset)
        preset.require(setup)
        model = preset.models(_everything(setup, values))[0]
    optional = [
        finer for part in model.parts for finer in part.refinements if finer.fits != SKIN.fits
    ]
    if not isinstance(asked, str):
        optional += [SKIN, *[SCREENS] * setup.site.is_partial(setup.site.control)]
    for part in optional:
        if values.keys() >= set(part.fits) and model.adding(part).is_meaningful:
            model = model.adding(part)
    model = model if "boundary_bearing" in values else model.without(BEARING)
    with asked_by(f"the {model.aquifer.name} model"):
        model.require(setup.site)
    return model


def _everything(setup: Setup, values: Values) -> Setting:
    return Setting(setup.site, setup.site.wells, values)


def _implied(setup: Setup, values: Values) -> Model:
    given = set(values) | ({"image_distance"} if "boundary_distance" in values else set())
    one_well = Setting(setup.site, (setup.site.control,), values)

    def used(model: Model) -> tuple[bool, int, int]:
        own = set(model.parameters(one_well)) - {"transmissivity", "storativity"}
        return own <= given, len(own), -len(model.parts)

    model = max(
        (preset.models(one_well)[0] for preset in presets() if preset.precedence is not None),
        key=used,
    )
    while True:
        larger = (
            model.adding(part) for part in model.others() if part.fits or part.parameters(one_well)
        )
        best = max((model, *(one for one in larger if one.is_meaningful)), key=used)
        if best is model:
            return model
        model = best


def method_name(setup: Setup, model: Model, values: Values, is_held: bool) -> str:
    clues = Clues(setup.site, setup.site.wells, values, is_held=is_held)
    return nearest_preset(model, values, clues).name


def implied_slug_method(setup: Setup, values: Values) -> str:
    if "skin" in values:
        return next(method.name for method in slug_methods() if method.with_skin)
    partial = setup.site.is_partial(setup.site.control)
    damping = 1.0 if "effective_length" in values else np.inf
    return suited("partial" if partial else "full", damping).name


def _lacking(who: str, name: str) -> InputError:
    return InputError(f"{who} needs a value for {name}. Add it to [assumed] parameters.")


@contextmanager
def _needing(who: str) -> Iterator[None]:
    try:
        yield
    except KeyError as error:
        raise _lacking(who, str(error.args[0]).partition(":")[0]) from None


def _series(well: str, times: Array) -> Series:
    return Series(times, times, np.ones(len(times)), well)


def drawdown(
    setup: Setup, model: Model, values: Values, well: str, times: Array, schedule: Schedule
) -> Array:
    """For the pumped well under a held head, the drawdown that its flow is fitted as."""
    known = {**values, **model.in_own_terms(values, _everything(setup, values))}
    if "transmissivity" not in known:
        raise _lacking(f"the {model.aquifer.name} model", "transmissivity")
    if own := values.get(f"image_distance:{well}"):
        known["image_distance"] = own
    found, begun = np.zeros(len(times)), np.flatnonzero(times > 0)
    for chosen in np.array_split(begun, len(begun) // _AT_ONCE + 1) if len(begun) else ():
        with _needing(f"the {model.aquifer.name} model"):
            problem = PumpingProblem(setup, [_series(well, times[chosen])], schedule)
            found[chosen] = problem.predict(model, known)
    return found


def held_flow(setup: Setup, model: Model, values: Values, held: float, times: Array) -> Array:
    """The flow at positive times, from a well that is held at this drawdown."""
    schedule = replace(HeldHead.of((0.0, 1.0)), drawdown=held)
    return held / drawdown(setup, model, values, setup.site.control.name, times, schedule)


def displacement(
    setup: Setup, method: str, values: Values, well: str, times: Array, size: float
) -> Array:
    """After a slug of the given size."""
    chosen, where = named_slug_method(method), setup.site.well(well)
    chosen.require(setup)
    if chosen.solution.tested_well_only and not where.control:
        raise InputError(
            f'the {method} method says nothing of observation well "{well}". '
            "Leave that well out, or use another method."
        )
    known = {**values, **chosen.solution.in_own_terms(values, _everything(setup, values))}
    found, begun = np.zeros(len(times)), times > 0
    if begun.any():
        series = (_series(well, times[begun]),)
        with _needing(f"the {method} method"):
            problem = SlugProblem(setup, series, Slug(0.0, times.max(), size, series))
            found[begun] = problem.predict(chosen.solution, known)
    return found

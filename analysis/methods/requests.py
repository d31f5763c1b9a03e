"""Refusing what a plan asks for and cannot have, before there are any readings."""

from collections.abc import Sequence

from analysis.hydraulics.solution import radii
from analysis.methods import find_method
from analysis.methods.method import asked_by
from analysis.methods.pumping.choice import composed, require_model
from analysis.methods.slugs.choice import asked_for
from analysis.site.geometry import Well
from analysis.site.setup import Composition, Setup


def check_composition(asked: Composition, setup: Setup, is_held: bool) -> None:
    """Raise InputError for parts that do not exist, or have no meaning together."""
    if setup.kind == "slug":
        asked_for(asked, setup.site)
    else:
        composed(asked, is_held)


def check_needs(setup: Setup, read: Sequence[Well]) -> None:
    """Raise InputError if the method or the model needs what the plan does not give."""
    if setup.fit.method != "auto":
        find_method(setup.fit.method, setup.kind).require(setup, read)
    elif setup.kind == "pumping" and setup.fit.model:
        require_model(setup)
    elif setup.fit.model:
        asked_for(setup.fit.model, setup.site)[0].require(setup)
    elif setup.kind == "slug":
        with asked_by("a slug test"):
            radii(setup.site)

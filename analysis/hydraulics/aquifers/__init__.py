"""The aquifers. Each module here that sets `AQUIFER` adds one."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from analysis.hydraulics.aquifer import Aquifer


@cache
def all_aquifers() -> dict[str, Aquifer]:
    """By name, the simplest first."""
    found = [
        import_module(f"{__name__}.{module.name}").AQUIFER for module in iter_modules(__path__)
    ]
    return {one.name: one for one in sorted(found, key=lambda one: (len(one.fits), one.name))}

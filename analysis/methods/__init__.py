"""The named methods. Each class here that sets a `name` adds one."""

from functools import cache
from importlib import import_module
from pkgutil import walk_packages
from typing import Any

from analysis.errors import InputError, suggest
from analysis.methods.method import Method
from analysis.site.setup import Kind


@cache
def all_methods() -> dict[str, Method[Any]]:
    found = {}
    for module in walk_packages(__path__, f"{__name__}."):
        for thing in vars(import_module(module.name)).values():
            if isinstance(thing, type) and issubclass(thing, Method) and "name" in vars(thing):
                found[thing.name] = thing()
    return dict(sorted(found.items()))


def find_method(name: str, kind: Kind) -> Method[Any]:
    method = all_methods().get(name)
    if method is None or method.kind != kind:
        known = ["auto", *(m.name for m in all_methods().values() if m.kind == kind)]
        raise InputError(f'"{name}" is not a method for a {kind} test. {suggest(name, known)}')
    return method

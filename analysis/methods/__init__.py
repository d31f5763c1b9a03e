"""The methods. Each module here that defines a named `Method` adds it."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from analysis.errors import InputError, suggest
from analysis.method import Method
from analysis.site.setup import Kind


@cache
def all_methods() -> dict[str, Method]:
    found = {}
    for module in iter_modules(__path__):
        for thing in vars(import_module(f"{__name__}.{module.name}")).values():
            if isinstance(thing, type) and issubclass(thing, Method) and "name" in vars(thing):
                found[thing.name] = thing()
    return dict(sorted(found.items()))


def find_method(name: str, kind: Kind) -> Method:
    method = all_methods().get(name)
    if method is None or method.kind != kind:
        known = ["auto", *(m.name for m in all_methods().values() if m.kind == kind)]
        raise InputError(f'"{name}" is not a method for a {kind} test. {suggest(name, known)}')
    return method

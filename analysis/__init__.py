"""Solutions, fitting and advice. Arrays in, frozen dataclasses out, all in SI.

The names here are public; everything else in the package may change.
"""

from typing import TYPE_CHECKING

from analysis.exports import on_demand

if TYPE_CHECKING:
    from analysis.errors import InputError
    from analysis.results import Assessment, Estimate
    from analysis.results.serialise import to_json

__all__ = ["Assessment", "Estimate", "InputError", "to_json"]
__getattr__ = on_demand(
    __name__,
    {
        "Assessment": "results",
        "Estimate": "results",
        "InputError": "errors",
        "to_json": "results.serialise",
    },
)

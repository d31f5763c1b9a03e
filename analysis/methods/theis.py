"""Theis (1935): a confined aquifer without bounds, pumped by a fully screened line sink.

s = Q/(4πT)·W(u), with u = r²S/(4Tt) and W the exponential integral.
"""

from collections.abc import Iterable, Sequence

from analysis.arrays import Array
from analysis.fitting.problem import PumpingProblem
from analysis.method import PumpingMethod, Values
from analysis.numerics.grid import LogGrid
from analysis.site import Site, Well
from analysis.solutions.line_sink import radii, theis_drawdown, theis_guess


class Theis(PumpingMethod):
    name = "theis"
    title = "Theis: confined, without bounds"
    aquifers = ("confined", "leaky", "unknown")

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity")

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        return theis_drawdown(values, radii(wells), grid.times)

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        return [theis_guess(problem)]

"""Springer and Gelhar (1991): an oscillating, partially penetrating well.

w″ + 2ζ·w′ + w = 0 in the time t·√(g/Le), with 2ζ = T₀·√(g/Le). The time lag T₀ takes Bouwer and
Rice's shape factor in an unconfined aquifer, and otherwise Hvorslev's, as Butler (1998) does.
"""

from collections.abc import Iterable, Sequence

from analysis.inference.problem import SlugProblem
from analysis.method import Values
from analysis.numerics.arrays import Array
from analysis.site.geometry import Site, Well
from analysis.solutions import inertia
from analysis.solutions.shape import bouwer_rice_factor, hvorslev_factor
from analysis.solutions.steady_slug import SteadySlug


class SpringerGelhar(SteadySlug):
    name = "springer-gelhar"
    title = "Springer and Gelhar: oscillating, partially penetrating"
    assumes = (
        "Flow to the screen is steady, as if the aquifer stored no water, and there is no skin. "
        "The water column's inertia matters but its friction does not."
    )
    has_inertia = True

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("conductivity", "effective_length", "anisotropy")

    def shape_factor(self, site: Site, values: Values) -> float:
        factor = bouwer_rice_factor if site.aquifer.type == "unconfined" else hvorslev_factor
        return factor(self, site, values)

    def _damping(self, values: Values, site: Site) -> float:
        return self.time_lag(site, values) * inertia.natural_frequency(values) / 2

    def response(self, values: Values, site: Site, well: Well, times: Array) -> Array:
        motion = inertia.released(
            self._damping(values, site), times * inertia.natural_frequency(values)
        )
        return inertia.as_read(*motion, values, well)

    def derived(self, values: Values, site: Site, wells: Sequence[Well]) -> dict[str, float]:
        return super().derived(values, site, wells) | {"damping": self._damping(values, site)}

    def starts(self, problem: SlugProblem) -> Iterable[Values]:
        for damping, length in inertia.oscillator_guesses(problem):
            start = {"effective_length": length}
            lag = 2 * damping / inertia.natural_frequency(start)
            yield start | {"conductivity": self.conductivity_for(problem.site, lag)}

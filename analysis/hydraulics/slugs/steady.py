"""Slugs in ground that stores no water, so that flow to the screen is steady."""

from collections.abc import Callable, Iterable

import numpy as np

from analysis.hydraulics.slugs import inertia, shape
from analysis.hydraulics.slugs.solution import SlugClues, SlugSolution
from analysis.hydraulics.solution import Setting, Values
from analysis.numerics.arrays import Array
from analysis.site.geometry import Site, Well


class Steady(SlugSolution):
    tested_well_only = True

    def __init__(self, shape_factor: Callable[[Site, Values], float]) -> None:
        self.shape_factor = shape_factor  # ln(Re/rs)

    def require(self, site: Site) -> None:
        super().require(site)
        self.shape_factor(site, {})

    def defaults(self, setting: Setting) -> Values:
        return {"anisotropy": 1.0}

    def time_lag(self, site: Site, values: Values) -> float:
        return shape.time_lag(site, values, self.shape_factor(site, values))

    def conductivity_for(self, site: Site, lag: float) -> float:
        return self.time_lag(site, {"conductivity": 1.0}) / lag

    def derived(self, values: Values, setting: Setting) -> dict[str, float]:
        thickness = setting.site.aquifer.thickness
        return {"transmissivity": values["conductivity"] * thickness} if thickness else {}


class Decay(Steady):
    """Hvorslev (1951), and Bouwer and Rice (1976): ln(w/w₀) falls by one in each time lag T₀."""

    logarithmic = True

    def parameters(self, setting: Setting) -> tuple[str, ...]:
        return ("conductivity", "intercept", "anisotropy")

    def response(self, values: Values, site: Site, well: Well, times: Array) -> Array:
        return np.asarray(
            values.get("intercept", 1.0) * np.exp(-times / self.time_lag(site, values))
        )

    def starts(self, clues: SlugClues) -> Iterable[Values]:
        return [{"conductivity": self.conductivity_for(clues.site, clues.time_lag), "intercept": 1}]


class Oscillator(Steady):
    """Springer and Gelhar (1991): w″ + 2ζ·w′ + w = 0 in the time t·√(g/Le); 2ζ = T₀·√(g/Le)."""

    has_inertia = True

    def parameters(self, setting: Setting) -> tuple[str, ...]:
        return ("conductivity", "effective_length", "anisotropy")

    def _damping(self, values: Values, site: Site) -> float:
        return self.time_lag(site, values) * inertia.natural_frequency(values) / 2

    def response(self, values: Values, site: Site, well: Well, times: Array) -> Array:
        scaled = times * inertia.natural_frequency(values)
        return inertia.as_read(*inertia.released(self._damping(values, site), scaled), values, well)

    def derived(self, values: Values, setting: Setting) -> dict[str, float]:
        return super().derived(values, setting) | {"damping": self._damping(values, setting.site)}

    def starts(self, clues: SlugClues) -> Iterable[Values]:
        for damping, length in inertia.oscillator_guesses(clues):
            start = {"effective_length": length}
            lag = 2 * damping / inertia.natural_frequency(start)
            yield start | {"conductivity": self.conductivity_for(clues.site, lag)}

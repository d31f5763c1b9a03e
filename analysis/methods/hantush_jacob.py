"""Hantush and Jacob (1955): a leaky aquifer under an aquitard that stores no water.

s = Q/(4πT)·W(u, r/B), whose transform is Q/(2πT·p)·K₀(r·√(pS/T + 1/B²)). B is the leakage factor.
"""

from collections.abc import Iterable, Sequence
from typing import ClassVar

import numpy as np
from scipy.special import k0

from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import Limits, PumpingMethod, Values
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.numerics.laplace import invert
from analysis.site.geometry import Site, Well
from analysis.solutions.line_sink import radii, reach, theis_guesses


class HantushJacob(PumpingMethod):
    name = "hantush-jacob"
    title = "Hantush and Jacob: leaky"
    assumes = (
        "The aquifer is fed through a layer that stores no water, from a source whose head does "
        "not fall. The pumped well is fully screened, and stores no water."
    )
    feature = "leakage"
    aquifers: ClassVar = {"confined": -4.0, "leaky": 0.0, "unknown": -2.5}

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity", "leakage_factor")

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        transmissivity = values["transmissivity"]

        def transform(p: Array) -> Array:
            q = np.sqrt(p * values["storativity"] / transmissivity + values["leakage_factor"] ** -2)
            return np.asarray(k0(radii(wells)[:, None] * q) / (2 * np.pi * transmissivity * p))

        return invert(transform, grid)

    def limits(self, problem: Problem) -> Limits:
        wide = {"leakage_factor": (1e-4, 1e25)} if problem.is_single_well else {}
        return super().limits(problem) | wide

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        for guess in theis_guesses(problem):
            farthest = reach(guess, float(problem.time.max()))
            for factor in np.geomspace(radii(problem.wells).min() / 2, farthest, 5).tolist():
                yield guess | {"leakage_factor": factor}

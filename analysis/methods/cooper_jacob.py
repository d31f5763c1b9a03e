"""Cooper and Jacob (1946): the straight line that Theis's curve becomes when u is small.

s = Q/(4πT)·ln(2.25·T·t/(r²S)). The method finds its own window: after u has become small and
well-bore storage has passed, and before a boundary or leakage bends the line.
"""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from analysis.inference.least_squares import Fit, FitError, fit_method
from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import PumpingMethod, Values, radius
from analysis.methods import boundary, theis
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.results import Check, Figure, Procedure, Table
from analysis.results.words import duration, number
from analysis.site.geometry import Site, Well
from analysis.solutions.line_sink import radii, storage_time, theis_guess
from analysis.standards import d5270

_CLEARLY_BETTER = 0.6  # of the misfit, before a bend counts as real


class CooperJacob(PumpingMethod):
    name = "cooper-jacob"
    title = "Cooper and Jacob: the semilogarithmic straight line"
    assumes = (
        "The aquifer is confined, does not leak and has no boundary within reach. The pumped well "
        "is fully screened, and stores no water. Only late readings, where u is small, are used."
    )

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity")

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        transmissivity = values["transmissivity"]
        growth = 2.25 * transmissivity * grid.times / values["storativity"]
        return np.log(growth / radii(wells)[:, None] ** 2) / (4 * np.pi * transmissivity)

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        return [theis_guess(problem)]

    def prepare(self, problem: Problem) -> Problem:
        if problem.setup.fit.window:
            return problem
        guide = fit_method(theis.Theis(), problem)
        stored = storage_time(problem.site.control.casing_radius or 0.0, guide.values)
        if np.sum(problem.lag(problem.time) > stored) >= len(problem.time) / 4 + 4:
            problem = problem.keeping(problem.lag(problem.time) > stored)
            guide = fit_method(theis.Theis(), problem)
        bends, to_beat = np.full(len(problem.wells), math.inf), _CLEARLY_BETTER * guide.rmse
        for method in (boundary.NoFlowBoundary(), boundary.ConstantHeadBoundary()):
            with suppress(FitError):
                if (bent := fit_method(method, problem)).rmse < to_beat:
                    guide, to_beat = bent, bent.rmse
                    bends = boundary.image_distances(bent.values, problem.wells)
        parts = [
            d5270.straight_part(one, radius(well), guide.values, bend, problem.lag(one.time))
            for one, well, bend in zip(problem.series, problem.wells, bends, strict=True)
        ]
        # Wells that have reached a stricter limit are not diluted by those that have not.
        strictest = min(limit for _, limit in parts)
        kept = np.concatenate([chosen & (limit == strictest) for chosen, limit in parts])
        if kept.sum() < 3:
            raise FitError(
                "No straight line has formed: u is not yet small before the curve bends or ends. "
                "Use theis or a boundary method, or give [fit] window."
            )
        return problem.keeping(kept)

    def _largest_u(self, fit: Fit) -> float:
        spread = fit.values["storativity"] / (4 * fit.values["transmissivity"])
        pairs = zip(fit.problem.wells, fit.problem.series, strict=True)
        return max(radius(w) ** 2 * spread / float(fit.problem.lag(s.time).min()) for w, s in pairs)

    def checks(self, fit: Fit) -> Iterable[Check]:
        u = self._largest_u(fit)
        detail = f"u is at most {number(u, 2)} on the line; 0.01 is best, and 0.05 costs 2 %"
        yield Check("small-u", u <= 0.055, detail, curable=True)

    def procedures(self, fit: Fit) -> Iterable[Procedure]:
        problem, values = fit.problem, fit.values
        assert isinstance(problem, PumpingProblem)
        transmissivity = values["transmissivity"]
        slope = math.log(10) * problem.schedule.rates[0] / (4 * math.pi * transmissivity)
        per_area = values["storativity"] / (2.25 * transmissivity)
        figures = (
            Figure("slope", slope, "m"),
            Figure("largest_u", self._largest_u(fit)),
            Figure("transmissivity", transmissivity, "m2/s"),
            Figure("storativity", values["storativity"]),
        )
        rows = tuple(
            (well.name, float(one.time[0]), float(one.time[-1]), per_area * radius(well) ** 2)
            for well, one in zip(problem.wells, problem.series, strict=True)
        )
        table = Table("wells", {"well": None, "from": "s", "to": "s", "intercept": "s"}, rows)
        note = (
            "T = 2.303·Q/(4π·Δs) and S = 2.25·T·t₀/r², on the readings from "
            f"{duration(problem.time.min())} to {duration(problem.time.max())}."
        )
        yield Procedure("straight-line", "Cooper-Jacob straight line", figures, (table,), note)

"""What a method predicts for given parameters."""

import numpy as np

from analysis.errors import InputError
from analysis.inference.least_squares import in_own_terms
from analysis.inference.problem import Problem, PumpingProblem, SlugProblem
from analysis.method import Values
from analysis.methods import find_method
from analysis.numerics.arrays import Array
from analysis.preparation.record import Schedule, Series, Slug
from analysis.site.setup import Setup


def predict(
    setup: Setup, method: str, values: Values, well: str, times: Array, stress: Schedule | float
) -> Array:
    """Drawdown under a schedule of rates, or displacement after a slug of the given size."""
    solution = find_method(method, setup.kind)
    site = setup.site
    solution.require(site, [site.well(well)])
    known = {**values, **in_own_terms(values, solution.parameters(site, [site.well(well)]), site)}
    times = np.asarray(times, dtype=float)
    begun = times > 0
    predicted = np.zeros(len(times))
    if begun.any():
        series = (Series(times[begun], times[begun], np.ones(begun.sum()), well),)
        problem: Problem = (
            PumpingProblem(setup, series, stress)
            if isinstance(stress, Schedule)
            else SlugProblem(setup, series, Slug(0.0, times.max(), stress, series))
        )
        try:
            predicted[begun] = problem.predict(solution, known)
        except KeyError as error:
            missing = str(error.args[0]).partition(":")[0]
            raise InputError(
                f"the {method} method needs a value for {missing}. Add it to [assumed] parameters."
            ) from None
    return predicted

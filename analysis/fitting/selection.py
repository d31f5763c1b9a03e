"""Choosing the method."""

from dataclasses import dataclass

from analysis.fitting.intervals import Result
from analysis.fitting.least_squares import FitError, fit_method
from analysis.fitting.noise import weigh
from analysis.fitting.problem import Problem, SlugProblem
from analysis.methods import find_method


@dataclass(frozen=True)
class Selection:
    leader: Result
    weighted: tuple[tuple[Result, float], ...]


def select(problem: Problem) -> Selection:
    setup = problem.setup
    if isinstance(problem, SlugProblem) and problem.slug.remaining > 0.92:
        raise FitError(
            "The level has jumped but hardly recovered, as also when the probe is moved."
        )
    usual = "theis" if setup.kind == "pumping" else "cooper-bredehoeft-papadopulos"
    name = usual if setup.fit.method == "auto" else setup.fit.method
    fit = fit_method(find_method(name, setup.kind), problem)
    leader = Result(fit, weigh([fit])[0])
    return Selection(leader, ((leader, 1.0),))

"""Choosing the method, by weighing every one that the site allows against the same noise."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from analysis.errors import InputError
from analysis.inference.intervals import Result
from analysis.inference.least_squares import Fit, FitError, fit_method
from analysis.inference.noise import weigh
from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import PumpingMethod
from analysis.methods import all_methods, find_method

# In units of log likelihood.
_INCUMBENCY = 2.5  # by which a rival must beat the leader to take over
_ALIKE = 3.0  # within which the readings cannot tell two methods apart

_LOOKS_PER_DECADE, _LOOKS = 5, 5


@dataclass(frozen=True)
class Selection:
    """`weighted` begins with the leader. Its twins explain the readings as well, but otherwise."""

    weighted: tuple[tuple[Result, float], ...]
    support: tuple[tuple[Result, float], ...]  # without the leader's advantage, for the intervals
    explanation: str
    twins: frozenset[str] = frozenset()

    @property
    def leader(self) -> Result:
        return self.weighted[0][0]


def alone(fit: Fit, explanation: str) -> Selection:
    only = ((Result(fit, weigh([fit])[0]), 1.0),)
    return Selection(only, only, explanation)


def pinned(problem: Problem) -> Selection:
    method = find_method(problem.setup.fit.method, problem.setup.kind)
    return alone(fit_method(method, problem), f"{method.name} was asked for; no rival was tried.")


def select_pumping(problem: PumpingProblem) -> Selection:
    if problem.setup.fit.method != "auto":
        return pinned(problem)
    fits, priors, failures = [], [], []
    for method, prior in _allowed(problem):
        try:
            fits.append(fit_method(method, problem))
            priors.append(prior + method.plausibility(fits[-1].values, fits[-1].problem))
        except FitError as error:
            failures.append(error)
    if not fits:
        raise failures[0]

    noises = weigh(fits, _horizons(problem))
    results = [Result(fit, noise) for fit, noise in zip(fits, noises, strict=True)]
    evidence = np.array([noise.evidence for noise in noises])
    scores = evidence + np.array(priors)[:, None]
    # The lead is handed on through the earlier looks at the same readings. So it holds from one
    # update to the next, although no update knows of another.
    lead = int(np.argmax(scores[:, 0]))
    for score in scores.T:
        if score.max() > score[lead] + _INCUMBENCY:
            lead = int(np.argmax(score))
    weights = softmax(scores[:, -1] + _INCUMBENCY * (np.arange(len(fits)) == lead))
    order = sorted(range(len(fits)), key=lambda k: (k != lead, -weights[k]))

    alike = [k for k in order[1:] if evidence[k, -1] > evidence[lead, -1] - _ALIKE]
    plain = lead == 0 and results[lead].shows_nothing_more
    twins = [results[k] for k in alike if not (plain and results[k].shows_nothing_more)]
    return Selection(
        tuple((results[k], float(weights[k])) for k in order),
        tuple(zip(results, softmax(scores[:, -1]).tolist(), strict=True)),
        _explain([results[k] for k in order], twins, plain, len(alike) > 0),
        frozenset(twin.fit.method.name for twin in twins),
    )


def _allowed(problem: PumpingProblem) -> list[tuple[PumpingMethod, float]]:
    """The methods that the plan allows, the likeliest first, each with its log prior."""
    found = []
    for method in all_methods().values():
        if isinstance(method, PumpingMethod) and (prior := method.prior(problem)) is not None:
            with suppress(InputError):
                method.require(problem.site, problem.wells)
                found.append((method, prior))
    return sorted(found, key=lambda pair: -pair[1])


def _horizons(problem: Problem) -> list[float]:
    """Earlier times, on a grid that does not move as the test goes on, and then the present."""
    last = np.floor(_LOOKS_PER_DECADE * np.log10(problem.time.max()))
    looks = 10 ** ((last - np.arange(_LOOKS)[::-1]) / _LOOKS_PER_DECADE)
    return [*(t for t in looks.tolist() if np.sum(problem.time <= t) >= 12), np.inf]


def _explain(ranked: list[Result], twins: list[Result], plain: bool, tied: bool) -> str:
    leader = ranked[0].fit
    name = leader.method.name
    if len(ranked) == 1:
        return f"{name} is the one method that the plan and the readings allow."
    if twins:
        rivals = " or ".join(f"{_feature(t.fit)} ({t.fit.method.name})" for t in twins)
        return f"{name} leads, but the readings cannot yet tell {_feature(leader)} from {rivals}."
    if plain and ranked[0].unseen:
        return (
            f"{name} leads as the likeliest for this aquifer, though {_feature(leader)} has not "
            "clearly shown."
        )
    if plain and tied:
        return (
            f"{name} leads because no rival explains the readings better than noise and drift "
            "would."
        )
    return (
        f"{name} leads because the readings show {_feature(leader)}, which "
        f"{ranked[1].fit.method.name} and the rest follow less well."
    )


def _feature(fit: Fit) -> str:
    assert isinstance(fit.method, PumpingMethod)
    return fit.method.feature

"""One simulated test, followed from its start as a crew would follow it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.assessment import assess
from analysis.inference.least_squares import FitError, Objective
from analysis.preparation.build import build_record
from analysis.preparation.record import Series
from analysis.results import Assessment
from benchmarks.cases import Case, plain_fit

LOOKS_PER_DECADE = 8


@dataclass(frozen=True)
class Trial:
    family: str
    method: str
    wells: int
    covered: bool  # at the end of the test
    covered_early: bool  # at a random earlier time
    covered_by_least_squares: bool
    stop: float | None
    error_at_stop: float | None
    forecast_ratio: float | None  # the time remaining as given at half-time, over the true one
    identified: bool | None  # with the aquifer's type unknown
    returns: int  # how often a method that had lost the lead took it back


def run_trial(case: Case) -> Trial:
    def at(time: float, case: Case = case) -> Assessment:
        return assess(build_record(case.sources, case.setup, time), case.setup)

    truth = case.truth["transmissivity"]
    first = case.duration / (100 if case.setup.kind == "pumping" else 300)
    looks = np.geomspace(
        first, case.duration, round(LOOKS_PER_DECADE * math.log10(case.duration / first)) + 1
    )
    stop = error = ratio = None
    chosen: list[str] = []
    for time in looks.tolist():
        assessment = at(time)
        if assessment.method and assessment.method not in chosen[-1:]:
            chosen.append(assessment.method)
        if assessment.advice.state == "stop":
            stop, error = time, assessment.parameters["transmissivity"].value / truth - 1
            ratio = (at(time / 2).advice.remaining or math.inf) / (time / 2)
            break

    identified = None
    if case.setup.kind == "pumping":
        site = case.setup.site
        unknown = replace(
            case.setup, site=replace(site, aquifer=replace(site.aquifer, type="unknown"))
        )
        blind = at(case.duration, replace(case, setup=unknown))
        identified = case.method in [blind.method, *(c.method for c in blind.candidates if c.twin)]
    early = float(np.random.default_rng(round(truth * 1e12)).choice(looks[len(looks) // 3 : -1]))
    return Trial(
        case.family,
        case.method,
        len(case.sources.levels),
        _holds(at(case.duration), truth),
        _holds(at(early), truth),
        _least_squares_holds(case),
        stop,
        error,
        ratio,
        identified,
        len(chosen) - len(set(chosen)),
    )


def _holds(assessment: Assessment, truth: float) -> bool:
    """An unresolved estimate claims nothing, and so is not wrong."""
    found = assessment.parameters.get("transmissivity")
    return found is None or (found.low or 0) <= truth <= (found.high or math.inf)


def _least_squares_holds(case: Case) -> bool:
    """The textbook interval of the true method on every raw reading, taken as independent."""
    record = build_record(case.sources, case.setup, case.duration)
    raw = []
    for well, channel in case.sources.levels.items():
        trace = channel.readings.trace(case.duration, np.arange(0, case.duration, 300.0).tolist())
        rise = (
            trace.value - trace.between(-120, 0).mean()
            if len(trace.between(-120, 0))
            else trace.value
        )
        series = Series(trace.time, rise if record.slugs else -rise, trace.count, well)
        raw.append(series[trace.time > 0])
    try:
        fit = plain_fit(replace(case.setup, fit=case.setup.fit.by_method(case.method)), record)
    except FitError:
        return False
    problem = fit.problem.with_series(raw)
    (dense,) = Objective(fit.solution, problem).evaluate(fit.point[None])
    predicted, jacobian = dense.predicted, dense.jacobian
    inverse = np.linalg.pinv(jacobian)
    step = inverse @ (problem.observed - predicted)
    spread = np.std(problem.observed - predicted - jacobian @ step) * np.linalg.norm(inverse[0])
    missed = math.log(fit.reported["transmissivity"] / case.truth["transmissivity"]) + step[0]
    return bool(abs(missed) <= 1.96 * spread)

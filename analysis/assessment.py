"""The one function that assesses a test."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.advice.rules import advise, recovered
from analysis.fitting.curves import curves
from analysis.fitting.intervals import estimates
from analysis.fitting.least_squares import FitError
from analysis.fitting.problem import Problem, PumpingProblem, SlugProblem
from analysis.fitting.selection import Selection, select
from analysis.fitting.slug_series import summarise
from analysis.parameters import PARAMETERS
from analysis.record import Record, Series
from analysis.results import Advice, Assessment, Candidate, Criterion, SlugResult
from analysis.setup import Setup


def assess(record: Record, setup: Setup) -> Assessment:
    """Fit the record, and say whether the test may stop."""
    blank = Assessment(
        record.phase,
        record.elapsed,
        Advice("wait" if record.zero is None else "continue", record.waiting_for),
        checks=record.checks,
        warnings=record.warnings,
        corrections=record.corrections,
        events=() if setup.kind == "slug" else None,
    )
    if record.schedule and record.series:
        problem = PumpingProblem(setup, _to_fit(record.series, setup), record.schedule)
        further = []
        if record.phase == "recovery":
            one = record.series[0]
            further.append(recovered(abs(one.value[-1]) / np.abs(one.value).max(), 0.1))
        return _fitted(blank, problem, record.series, further)[0]
    events, latest = [], blank
    for slug in record.slugs:
        fitted = SlugProblem(setup, _to_fit(slug.series, setup), slug)
        latest, selection = _fitted(blank, fitted, slug.series, [recovered(slug.remaining, 0.1)])
        values = selection.leader.fit.values if selection else {}
        start = slug.start + values.get("start_time", 0.0)
        size = values.get("displacement", slug.displacement)
        events.append(
            SlugResult(
                start,
                size,
                latest.method,
                latest.parameters,
                latest.rmse,
                latest.checks,
                latest.curves,
            )
        )
    series = summarise(events)
    parameters = series.geometric_mean if series else latest.parameters
    return (
        replace(latest, events=tuple(events), series=series, parameters=parameters)
        if events
        else blank
    )


def _to_fit(series: Sequence[Series], setup: Setup) -> list[Series]:
    def wanted(one: Series) -> bool:
        well = setup.site.well(one.well)
        usual = (
            setup.kind == "slug"
            or not well.control
            or len(series) == 1
            or setup.fit.method == "step-drawdown"
        )
        return usual if well.fit is None else well.fit

    start, end = setup.fit.window or (-np.inf, np.inf)
    return [one.between(start, end) for one in series if wanted(one)]


def _fitted(
    blank: Assessment, problem: Problem, series: Sequence[Series], further: Sequence[Criterion]
) -> tuple[Assessment, Selection | None]:
    try:
        selection = select(problem)
    except FitError as error:
        return replace(blank, advice=Advice("continue", str(error)), curves=curves(series)), None
    leader = selection.leader
    found = estimates(leader, selection.weighted)
    parameters = {name: found[name] for name in PARAMETERS if name in found}
    fit = leader.fit
    checks = (*blank.checks, *fit.method.checks(fit))
    return replace(
        blank,
        checks=checks,
        warnings=(*blank.warnings, *fit.method.warnings(fit)),
        procedures=tuple(fit.method.procedures(fit)),
        boundary=fit.method.boundary(fit, found),
        advice=advise(problem.setup, blank.elapsed, leader, parameters, checks, further),
        method=leader.fit.method.name,
        rmse=leader.fit.rmse,
        parameters=parameters,
        candidates=tuple(Candidate(r.fit.method.name, w) for r, w in selection.weighted),
        curves=curves(series, leader.fit),
    ), selection

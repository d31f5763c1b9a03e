"""The one function that assesses a test."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from analysis.advice.equipment import dangers, too_slow
from analysis.advice.pumping import advise_pumping, rate_check, rebound_check, submersion_check
from analysis.advice.slug import advise_slug, with_series
from analysis.inference.curves import curves
from analysis.inference.intervals import Result, estimates
from analysis.inference.least_squares import Fit, FitError
from analysis.inference.problem import PumpingProblem, SlugProblem
from analysis.inference.regime import derivative, regime
from analysis.inference.selection import Selection, select_pumping
from analysis.inference.slug_selection import select_slug
from analysis.inference.slug_series import summarise
from analysis.method import PumpingMethod
from analysis.methods import all_methods
from analysis.preparation.record import Record, Series, Slug
from analysis.preparation.spikes import find_spikes
from analysis.results import Advice, Assessment, Candidate, Check, SlugResult
from analysis.results.words import duration, percent
from analysis.site.parameters import PARAMETERS
from analysis.site.setup import Setup

_WORST_FIT = 0.06  # of the largest reading
_WORST_MISFIT = 0.1  # the smooth relative error that noise and drift leave unexplained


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
    if record.slugs:
        return _slugs(blank, record.slugs, setup)
    return _pumping(blank, record, setup) if record.series else blank


def _pumping(blank: Assessment, record: Record, setup: Setup) -> Assessment:
    assert record.schedule
    danger = dangers(record, setup)
    blank = replace(
        blank,
        checks=(
            *blank.checks,
            *rebound_check(record),
            *rate_check(record),
            *submersion_check(record),
        ),
        warnings=(*danger.warnings, *blank.warnings),
    )
    problem = PumpingProblem(setup, _to_fit(record.series, setup), record.schedule)
    try:
        selection = select_pumping(problem)
    except FitError as error:
        found, noise = _unfitted(blank, record.series, error), None
    else:
        found = _fitted(blank, record.series, selection)
        advice = advise_pumping(
            record, setup, selection, found.parameters, found.checks, found.boundary
        )
        found, noise = replace(found, advice=advice), selection.leader.noise

    advice = replace(found.advice, intake_in=danger.intake_in, exposed=danger.exposed)
    if danger.emergency:
        advice = replace(advice, state="stop-now", reason=danger.emergency, remaining=0.0)
    slopes = {one.well: derivative(one, record.schedule, noise) for one in record.series}
    clearest = max(problem.series or record.series, key=lambda one: np.abs(one.value).max())
    shown = slopes[clearest.well]
    return replace(
        found,
        advice=advice,
        regime=replace(regime(shown), well=clearest.well) if shown else None,
        curves=tuple(
            replace(
                curve,
                derivative=slopes[one.well],
                from_stop=bool(one.relative_to),
                history=(one.history.time, one.history.value),
            )
            for curve, one in zip(found.curves, record.series, strict=True)
        ),
        steps=tuple(
            zip(record.schedule.times.tolist(), record.schedule.rates.tolist(), strict=True)
        ),
        flow=(record.flow.time, record.flow.value) if len(record.flow) else None,
    )


def _slugs(blank: Assessment, slugs: Sequence[Slug], setup: Setup) -> Assessment:
    # One well has one method, which the first slug to have run its course chooses.
    guide = next((k for k, slug in enumerate(slugs) if slug.remaining < 0.2), len(slugs) - 1)
    assessed: dict[int, tuple[Assessment, Selection | None]] = {}
    for k in sorted(range(len(slugs)), key=lambda k: k != guide):
        slug, like = slugs[k], assessed[guide][1] if assessed else None
        try:
            selection = select_slug(SlugProblem(setup, _to_fit(slug.series, setup), slug), like)
        except FitError as error:
            assessed[k] = _unfitted(blank, slug.series, error), None
        else:
            assessed[k] = _with_splash(_fitted(blank, slug.series, selection), slug), selection

    events = []
    for k, slug in enumerate(slugs):
        one, chosen = assessed[k]
        values = chosen.leader.fit.values if chosen else {}
        start = slug.start + values.get("start_time", 0.0)
        size = values.get("displacement", slug.displacement)
        events.append(
            SlugResult(
                start,
                size,
                one.method,
                one.parameters,
                one.rmse,
                one.checks,
                one.curves,
                one.procedures,
            )
        )
    latest, chosen = assessed[len(slugs) - 1]
    advice = latest.advice
    if chosen:
        advice = advise_slug(slugs[-1], setup, chosen.leader, latest.parameters, latest.checks)
    series = summarise(events)
    return replace(
        latest,
        warnings=(*latest.warnings, *too_slow(slugs[-1])),
        method=latest.method or (assessed[guide][0].method if series else None),
        parameters=series.geometric_mean if series else latest.parameters,
        advice=with_series(advice, events, series),
        events=tuple(events),
        series=series,
    )


def _with_splash(found: Assessment, slug: Slug) -> Assessment:
    """Put the splash back on the tested well's curve, marked as not fitted."""
    tested, splash = found.curves[0], slug.left_out
    if not len(splash) or tested.fitted is None:
        return found
    tested = replace(
        tested,
        time=np.append(splash.time, tested.time),
        observed=np.append(splash.value, tested.observed),
        used=np.append(np.zeros(len(splash), dtype=bool), tested.used),
        fitted=np.append(np.full(len(splash), np.nan), tested.fitted),
    )
    return replace(found, curves=(tested, *found.curves[1:]))


def _to_fit(series: Sequence[Series], setup: Setup) -> list[Series]:
    method = all_methods().get(setup.fit.method)
    needed = isinstance(method, PumpingMethod) and method.needs_pumped_well

    def wanted(one: Series) -> bool:
        well = setup.site.well(one.well)
        usual = setup.kind == "slug" or not well.control or len(series) == 1 or needed
        return usual if well.fit is None else well.fit

    start, end = setup.fit.window or (-np.inf, np.inf)
    return [one.between(start, end) for one in series if wanted(one)]


def _unfitted(blank: Assessment, series: Sequence[Series], error: FitError) -> Assessment:
    return replace(blank, advice=Advice("continue", str(error)), curves=curves(series))


def _fitted(blank: Assessment, series: Sequence[Series], selection: Selection) -> Assessment:
    fit = selection.leader.fit
    found = estimates(selection.leader, selection.support)
    quality = _quality(selection.leader)
    return replace(
        blank,
        method=fit.method.name,
        rmse=fit.rmse,
        parameters={name: found[name] for name in PARAMETERS if name in found},
        candidates=tuple(
            Candidate(
                rival.fit.method.name,
                weight,
                rival.fit.method.name in selection.twins,
                rival.reported.get("transmissivity"),
                rival.fit.rmse,
            )
            for rival, weight in selection.weighted
        ),
        explanation=selection.explanation
        if quality.passed
        else f"No method fits: {quality.detail}.",
        checks=(*blank.checks, quality, *fit.method.checks(fit)),
        warnings=(*blank.warnings, *fit.method.warnings(fit), *_misreadings(fit)),
        procedures=tuple(fit.method.procedures(fit)),
        boundary=fit.method.boundary(fit, found),
        curves=curves(series, fit),
    )


def _misreadings(fit: Fit) -> Iterator[str]:
    """Among sparse readings, a slip of the pen shows only against the fit."""
    for series, part in zip(fit.problem.series, fit.problem.parts, strict=True):
        if len(series) > 8 and series.count.max() == 1:
            for time in series.time[find_spikes(replace(series, value=fit.residuals[part]))][:3]:
                yield (
                    f'Well "{series.well}": the reading at {duration(time)} stands far off the fit '
                    "and its neighbours. If it is a misreading, correct or exclude it."
                )


def _quality(result: Result) -> Check:
    fit = result.fit
    share = fit.rmse / float(np.abs(fit.problem.observed).max())
    systematic = fit.rmse > 3 * result.noise.white
    detail = f"{fit.method.name} misses the readings by {percent(share)} of the largest"
    if (share > _WORST_FIT or result.noise.misfit > _WORST_MISFIT) and systematic:
        return Check("method-fits", False, detail + ", far beyond their noise")
    return Check("method-fits", True, detail)

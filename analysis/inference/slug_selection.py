"""Choosing a slug test's method, by the well's geometry and the response's damping."""

from contextlib import suppress
from dataclasses import replace

from scipy.special import expit

from analysis.inference.intervals import Result
from analysis.inference.least_squares import Fit, FitError, fit_method
from analysis.inference.noise import weigh
from analysis.inference.problem import SlugProblem
from analysis.inference.selection import Selection, alone, pinned
from analysis.method import Method
from analysis.methods import find_method
from analysis.methods.kipp import HEAVIEST, LIGHTEST, Kipp
from analysis.results.words import number
from analysis.solutions.inertia import geometric_length, typical_storativity

_LEAST_RECOVERY = 0.08
_SLOWEST_WITH_INERTIA = 90.0  # seconds to recover to 1/e; no water column is long enough for more
_CLEARLY = 4.0  # log likelihood by which inertia must improve the fit


def select_slug(problem: SlugProblem, like: Selection | None = None) -> Selection:
    """`like` is the choice for another slug in the same well, which this one then shares."""
    slug = problem.slug
    if slug.remaining > 1 - _LEAST_RECOVERY and not slug.overshoots:
        raise FitError(
            "The level has jumped but hardly recovered, as also when the probe is moved."
        )
    if problem.setup.fit.method != "auto":
        return _with_storage_doubt(pinned(problem))
    if like:
        fit = fit_method(like.leader.fit.method, problem)
        return _with_storage_doubt(alone(fit, like.explanation))
    return _with_storage_doubt(_by_damping(problem))


def _with_storage_doubt(selection: Selection) -> Selection:
    """Near zero, storativity has no more effect, so a fit that lands there sees no doubt in it.

    A second fit with a usual storativity then joins in the interval, if it explains as much.
    """
    fit = selection.leader.fit
    usual = 10 * typical_storativity(fit.problem.site)
    if "storativity" not in fit.space.names or fit.values["storativity"] > usual / 100:
        return selection
    problem = fit.problem.with_series(fit.problem.series)
    fixed = {**problem.setup.fit.fixed, "storativity": usual}
    problem.setup = replace(problem.setup, fit=replace(problem.setup.fit, fixed=fixed))
    try:
        other = fit_method(fit.method, problem)
    except FitError:
        return selection
    ours, theirs = weigh([fit, other])
    share = min(float(expit(theirs.evidence[-1] - ours.evidence[-1])), 0.5)
    return replace(
        selection, support=((selection.leader, 1 - share), (Result(other, theirs), share))
    )


def _by_damping(problem: SlugProblem) -> Selection:
    site = problem.site
    if site.aquifer.thickness is None and site.control.screen:
        place, names = "the aquifer's thickness is not given", ("hvorslev", "springer-gelhar")
    elif site.is_partial(site.control):
        place, names = "the screen is partial", ("kgs", "springer-gelhar")
    elif site.aquifer.thickness and site.aquifer.type == "unconfined":
        place, names = "the aquifer is unconfined", ("kgs", "springer-gelhar")
    else:
        place, names = "the screen is full", ("cooper-bredehoeft-papadopulos", "kipp")
    method, inertial = (find_method(name, "slug") for name in names)
    motion = "overdamped"
    if problem.time_lag < _SLOWEST_WITH_INERTIA:
        with suppress(FitError):
            if damping := _inertia(problem, method, inertial):
                light = isinstance(inertial, Kipp) and damping < 0.97 * LIGHTEST
                method = find_method("van-der-kamp", "slug") if light else inertial
                motion = f"inertial, with a damping of {number(damping, 2)},"
    return alone(
        fit_method(method, problem),
        f"{method.name} leads because the response is {motion} and {place}.",
    )


def _inertia(problem: SlugProblem, overdamped: Method, inertial: Method) -> float | None:
    """The damping, if the water's inertia shows in the tested well or its geometry says it must."""
    tested = problem.with_series(problem.series[:1])
    fit = fit_method(inertial, tested)
    damping = fit.reported["damping"]
    if damping > HEAVIEST:
        return None
    if damping < 0.7 and problem.slug.overshoots:
        return damping
    length = geometric_length(problem.site)
    if isinstance(inertial, Kipp) and length:
        expected = inertial.derived(fit.values | {"effective_length": length}, problem.site, [])
        if expected["damping"] <= HEAVIEST and 0.5 < fit.values["effective_length"] / length < 2:
            return damping
    if overdamped.logarithmic:
        return damping if damping < 1.5 else None
    return damping if _better(fit, fit_method(overdamped, tested)) else None


def _better(fit: Fit, other: Fit) -> bool:
    ours, theirs = weigh([fit, other])
    return bool(ours.evidence[-1] > theirs.evidence[-1] + _CLEARLY)

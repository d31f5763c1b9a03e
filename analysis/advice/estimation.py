"""Criteria on the estimates themselves: precise, steady, agreed on, and still being followed."""

import math
from collections.abc import Mapping

import numpy as np

from analysis.advice.projection import when_precise
from analysis.inference.intervals import Result
from analysis.inference.selection import Selection
from analysis.results import Criterion, Estimate
from analysis.results.words import duration, label, percent, quantity
from analysis.site.parameters import describe

_LOOK_BACK = (0.3, 0.5, 0.7)  # shares of the time so far
_SERIOUS_RIVAL = 0.05


def precision(
    leader: Result, found: Mapping[str, Estimate], targets: Mapping[str, float]
) -> list[Criterion]:
    reached = {name: found[name].precision if name in found else math.inf for name in targets}
    hopeless = leader.fit.method.unresolved(leader.fit.problem)
    short = {
        name: (reached[name], wanted)
        for name, wanted in targets.items()
        if reached[name] > wanted and name in found and name not in hopeless
    }
    due = when_precise(leader, short) if short else {}
    criteria = []
    for name, wanted in targets.items():
        if name not in found:
            state = f"is no parameter of {leader.fit.method.name}"
        else:
            state = "is unresolved" if math.isinf(reached[name]) else f"±{percent(reached[name])}"
        # A feature that has not shown yet may still do so; only time will tell when.
        unseen = describe(name).fades and name not in hopeless and math.isinf(reached[name])
        when = due.get(name, math.inf)
        criteria.append(
            Criterion(
                "precision",
                reached[name] <= wanted,
                f"{label(name)} {state}, ±{percent(wanted)} wanted",
                reached[name],
                wanted,
                due=None if unseen and math.isinf(when) else when,
                subject=name,
            )
        )
    return criteria


def steadiness(leader: Result, targets: Mapping[str, float], start: float = 0.0) -> list[Criterion]:
    """Each target has stayed within half its tolerance since a third of the time had passed."""
    time = leader.fit.problem.time
    now, first = float(time.max()), float(time.min())
    # A window that opens late shortens the look back to what it holds.
    first = first if leader.fit.problem.setup.fit.window or first > now / 10 else start
    shifts = [
        leader.shift_until(max(share * now, first + share * (now - first))) for share in _LOOK_BACK
    ]
    criteria = []
    for name, wanted in targets.items():
        if name not in leader.reported:
            continue
        # A quantity that only late readings determine cannot have been steady for as long.
        moves = [abs(shift[name]) for shift in shifts[-1 if describe(name).fades else 0 :]]
        if not describe(name).logarithmic:
            moves = [move / max(abs(leader.reported[name]), 1e-9) for move in moves]
        moved, allowed = max(moves), wanted / 2
        detail = f"{label(name)} has lately moved {percent(moved)}, {percent(allowed)} allowed"
        if math.isinf(moved):
            detail = f"too few earlier readings to tell whether {label(name)} is steady"
        # The latest estimate that was too far off must drop out of the look back.
        due = now * _LOOK_BACK[-1 if moves[-1] > allowed else 1] / _LOOK_BACK[0]
        criteria.append(Criterion("steady", moved <= allowed, detail, moved, allowed, due, name))
    return criteria


def agreement(selection: Selection, targets: Mapping[str, float]) -> Criterion:
    leader = selection.leader
    gaps = [
        (abs(rival.reported[name] / leader.reported[name] - 1), wanted, name, rival.fit.method.name)
        for rival, weight in selection.support
        for name, wanted in targets.items()
        if rival is not leader
        and weight >= _SERIOUS_RIVAL
        and rival.reported.get(name)
        and leader.reported.get(name)
    ]
    if not gaps:
        return Criterion(
            "rivals-agree", True, "no rival has 5 % of the evidence", 0.0, min(targets.values())
        )
    gap, wanted, name, rival = max(gaps, key=lambda found: found[0] / found[1])
    detail = f"{rival} differs by {percent(gap)} in {label(name)}, {percent(wanted)} allowed"
    return Criterion(
        "rivals-agree", gap <= wanted, detail, gap, wanted, 2 * float(leader.fit.problem.time.max())
    )


def following(leader: Result, tolerance: float) -> Criterion:
    """No well has lately moved away from the fit by more than `tolerance`, or than its noise."""
    fit, problem = leader.fit, leader.fit.problem
    worst = (0.0, tolerance, problem.series[0].well, 0.0)
    for series, part in zip(problem.series, problem.parts, strict=True):
        lag = problem.lag(series.time)
        current = series.time >= series.time[-1] - lag[-1]
        latest, earlier = (
            current & (lag > 0.8 * lag[-1]),
            current & (lag > 0.35 * lag[-1]) & (lag <= 0.6 * lag[-1]),
        )
        if not earlier.any():
            continue
        contrast = latest / latest.sum() - earlier / earlier.sum()
        kernels = leader.noise.kernels(problem, series, fit.predicted[part])
        variance = leader.noise.expected[:-1] @ (kernels[:-1] @ contrast @ contrast)
        allowed = max(tolerance, min(3 * math.sqrt(max(variance, 0.0)), 3 * tolerance))
        strayed = abs(float(contrast @ fit.residuals[part]))
        if strayed / allowed > worst[0] / worst[1]:
            worst = (strayed, allowed, series.well, float(lag[-1]) / 2)
    strayed, allowed, well, span = worst
    moved, limit = (quantity(x, "m", problem.setup.units, 2) for x in (strayed, allowed))
    detail = f"{well} moved {moved} from the fit in the last {duration(span)}, {limit} allowed"
    if not span:
        detail = "the latest readings are too sparse to show a departure"
    return Criterion(
        "follows-fit",
        strayed <= allowed,
        detail,
        strayed,
        allowed,
        1.6 * float(np.max(problem.time)),
    )

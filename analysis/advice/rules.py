"""The criteria for stopping, and the verdict that follows from them."""

import math
from collections.abc import Mapping, Sequence

from analysis.display import duration, label, percent
from analysis.fitting.intervals import Result
from analysis.results import Advice, Check, Criterion, Estimate
from analysis.setup import Setup


def advise(
    setup: Setup,
    elapsed: float,
    leader: Result,
    parameters: Mapping[str, Estimate],
    checks: Sequence[Check],
    further: Sequence[Criterion],
) -> Advice:
    targets = dict(setup.stop.precision) or {"transmissivity": 0.1}
    criteria = list(further)
    earlier = leader.shift_until(leader.fit.problem.time.max() / 3)
    for name, wanted in targets.items():
        reached = parameters[name].precision if name in parameters else math.inf
        detail = f"{label(name)} ±{percent(reached)}, ±{percent(wanted)} wanted"
        criteria.append(Criterion("precision", reached <= wanted, detail, reached, wanted))
        moved = abs(earlier.get(name, math.inf))
        detail = f"{label(name)} moved {percent(moved)} over the last two thirds of the time"
        criteria.append(Criterion("steady", moved <= wanted / 2, detail, moved, wanted / 2))
    least = setup.stop.minimum_duration or (3600.0 if setup.kind == "pumping" else 0.0)
    detail = f"{duration(elapsed)} of {duration(least)}"
    criteria.append(Criterion("minimum-duration", elapsed >= least, detail, elapsed, least))
    obstacles = [c.detail for c in checks if not c.passed] + [
        c.detail for c in criteria if not c.met
    ]
    if obstacles:
        return Advice("continue", f"Not yet: {obstacles[0]}.", None, tuple(criteria))
    return Advice("stop", "The estimate is precise and steady.", 0.0, tuple(criteria))


def recovered(remaining: float, allowed: float) -> Criterion:
    detail = f"{percent(1 - remaining)} recovered, {percent(1 - allowed)} wanted"
    return Criterion("recovered", remaining <= allowed, detail, 1 - remaining, 1 - allowed)

"""The permit's verdict, from rules that are data in the plan."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analysis.preparation.record import Record, Series
from analysis.results import Criterion, PermitVerdict
from analysis.results.words import duration, percent, quantity
from analysis.site.setup import RateRule, Rule, Setup, StableRule


@dataclass(frozen=True)
class Facts:
    """`well` is the pumped well, or else the nearest."""

    record: Record
    setup: Setup
    well: Series


def judge(facts: Facts) -> tuple[PermitVerdict, Criterion] | None:
    """The rules that bear on the present phase, and one criterion that stands for them all."""
    permit, rows = facts.setup.stop.permit, list[Criterion]()
    whole = _judge(permit.rule, facts, rows) if permit else None
    if permit is None or whole is None:
        return None
    detail = "the permit's rules are met" if whole.met else f"for the permit, {whole.detail}"
    summary = Criterion("permit", whole.met, detail, whole.value, whole.threshold, whole.due)
    return PermitVerdict(whole.met, permit.source, tuple(rows)), summary


def _judge(rule: Rule, facts: Facts, rows: list[Criterion]) -> Criterion | None:
    """None where no part of a rule bears on this phase."""
    parts = list(_leaves(rule, facts))
    rows += parts
    parts += [found for inner in rule.all_of if (found := _judge(inner, facts, rows))]
    if options := [found for inner in rule.any_of if (found := _judge(inner, facts, rows))]:
        soonest = min(options, key=lambda option: -1 if option.met else _due(option))
        either = ", or ".join(option.detail for option in options)
        parts.append(
            Criterion("any", soonest.met, either, soonest.value, soonest.threshold, soonest.due)
        )
    return max(parts, key=lambda part: -1 if part.met else _due(part), default=None)


def _due(criterion: Criterion) -> float:
    return 1e300 if criterion.due is None else criterion.due


def lasted(name: str, what: str, so_far: float, least: float, start: float = 0.0) -> Criterion:
    detail = f"{what} has lasted {duration(so_far)}, {duration(least)} wanted"
    return Criterion(name, so_far >= least, detail, so_far, least, start + least)


def _leaves(rule: Rule, facts: Facts) -> Iterator[Criterion]:
    record = facts.record
    assert record.schedule
    stopped = record.schedule.stopped_at
    if stopped is None:
        if rule.minimum_duration:
            yield lasted("minimum-duration", "pumping", record.elapsed, rule.minimum_duration)
        if rule.stable:
            yield _stable(rule.stable, facts)
        if rule.rate:
            yield _rate(rule.rate, facts)
        return
    if rule.recovery:
        yield recovery(facts.well, record, rule.recovery)
    if rule.recovery_duration:
        yield lasted(
            "recovery-duration",
            "recovery",
            record.elapsed - stopped,
            rule.recovery_duration,
            stopped,
        )


def recovery(well: Series, record: Record, wanted: float) -> Criterion:
    """How much of its drawdown a well has given back."""
    assert record.schedule and record.schedule.stopped_at is not None
    stopped = record.schedule.stopped_at
    if well.relative_to:
        detail = f"{well.well} has no reading of its drawdown, so its recovery cannot be measured"
        return Criterion("recovered", False, detail, None, wanted, math.inf)
    now = well.value[-1] if well.latest is None else well.latest
    left = float(now / max(np.abs(well.value).max(), 1e-12) * np.sign(record.schedule.peak))
    since = record.elapsed - stopped
    # Residual drawdown follows ln(t/t′), so its present share fixes when it will reach another.
    power = (1 - wanted) / max(left, 1e-9) * math.log1p(stopped / max(since, 1e-9))
    due = stopped + stopped / math.expm1(min(max(power, 1e-9), 50))
    detail = (
        f"{well.well} is {percent(math.floor(100 * (1 - left)) / 100)} recovered, "
        f"{percent(wanted)} wanted"
    )
    met = left <= 1 - wanted
    return Criterion("recovered", bool(met), detail, 1 - left, wanted, due)


def _stable(rule: StableRule, facts: Facts) -> Criterion:
    well, now, site = facts.well, facts.record.elapsed, facts.setup.site
    allowed = rule.change
    if allowed is None:
        control = site.control
        depth = control.screen[1] if control.screen else site.aquifer.thickness
        above = (
            control.water_column
            if site.aquifer.type != "unconfined"
            else control.water_column or 0.0
        )
        if depth is None or above is None or rule.share is None:
            detail = "stabilisation needs the pumped well's water_column and screen in the plan"
            return Criterion("stable", False, detail, due=math.inf)
        allowed = rule.share * (above + depth)
    history, limit = well.history, quantity(allowed, "m", facts.setup.units, 2)
    recent = history.between(now - rule.over, now)
    if now <= rule.over or len(recent) < 2:
        detail = f"{well.well} must stay within {limit} for {duration(rule.over)}"
        return Criterion("stable", False, detail, None, allowed, 1.3 * max(rule.over, now))
    opening = np.interp(now - rule.over, np.append(0, history.time), np.append(0, history.value))
    moved = float(np.ptp(np.append(recent.value, opening)))
    # Drawdown that grows by equal steps each log cycle moves by a multiple of ln(t/(t − window)).
    power = allowed / max(moved, 1e-12) * math.log(now / (now - rule.over))
    detail = (
        f"{well.well} moved {quantity(moved, 'm', facts.setup.units, 2)} in "
        f"{duration(rule.over)}, {limit} allowed"
    )
    return Criterion(
        "stable", moved <= allowed, detail, moved, allowed, rule.over / -math.expm1(-power)
    )


def rate_spread(record: Record, start: float, reference: float | None = None) -> float:
    """The largest departure of the rate since a time, as a share of its mean or of a reference."""
    assert record.schedule
    times, rates = record.schedule.times, record.schedule.rates
    first = max(int(times.searchsorted(start, side="right")) - 1, 0)
    lengths = np.diff(np.maximum(times[first:], start), append=max(record.elapsed, start) + 1e-6)
    mean = reference or float(np.average(rates[first:], weights=lengths))
    return float(np.abs(rates[first:] - mean).max() / max(abs(mean), 1e-15))


def _rate(rule: RateRule, facts: Facts) -> Criterion:
    record = facts.record
    if record.elapsed <= rule.after:
        return Criterion(
            "rate", True, f"the rate is judged after {duration(rule.after)}", None, rule.tolerance
        )
    start = max(rule.after, record.elapsed - (rule.over or math.inf))
    spread = rate_spread(record, start, rule.target)
    about = "its target" if rule.target else "its mean"
    detail = (
        f"the rate has kept within {percent(spread)} of {about}, {percent(rule.tolerance)} allowed"
    )
    if not len(record.flow):
        detail += " (as planned or marked; no flow was measured)"
    due = record.elapsed + rule.over if rule.over else math.inf
    return Criterion("rate", spread <= rule.tolerance, detail, spread, rule.tolerance, due)

"""Straight lines on semilogarithmic axes, and the readings that they may be drawn through."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.inference.pumping_problem import PumpingProblem
from analysis.numerics.arrays import Array
from analysis.preparation.record import Series
from analysis.site.geometry import Well


@dataclass(frozen=True)
class SemilogLine:
    """s = slope·log₁₀(x/intercept)."""

    slope: float
    intercept: float

    def at(self, x: float) -> float:
        return self.slope * math.log10(x / self.intercept)

    def reaches(self, drawdown: float) -> float:
        return float(self.intercept * 10 ** np.clip(drawdown / self.slope, -30, 30))


def semilog_line(x: Array, drawdown: Array) -> SemilogLine | None:
    """The least-squares line, or None where the points cannot fix one."""
    if len(x) < 2 or np.ptp(np.log10(x)) < 0.01:
        return None
    slope, offset = np.polyfit(np.log10(x), drawdown, 1)
    if abs(offset) >= 100 * abs(slope):
        return None
    return SemilogLine(float(slope), float(10 ** (-offset / slope)))


def jacob(line: SemilogLine, rate: float, distance: float) -> tuple[float, float]:
    """T = 2.303·Q/(4π·Δs) and S = 2.25·T·t₀/r², from a line of drawdown against time."""
    transmissivity = math.log(10) * rate / (4 * math.pi * line.slope)
    return transmissivity, 2.25 * transmissivity * line.intercept / distance**2


def observation_wells(problem: PumpingProblem) -> list[Well]:
    """The standards work on these. The pumped well stands in only where it is alone."""
    return [well for well in problem.wells if not well.control] or list(problem.wells)


def first_period(problem: PumpingProblem) -> tuple[float, list[Series]]:
    """The mean rate until its first real change, and each well's drawdown in that time."""
    schedule = problem.schedule
    end = schedule.periods[1] if len(schedule.periods) > 1 else problem.time.max()
    observed = {well.name for well in observation_wells(problem)}
    chosen = (one for one in problem.series if one.well in observed and not one.relative_to)
    series = (one.between(0.0, end) for one in chosen)
    return schedule.mean_rate(0.0, end), [one for one in series if len(one)]

"""A step test (Jacob, 1947; Eden and Hazel, 1973): Theis by superposition, plus a loss C·Q²."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from analysis.errors import InputError
from analysis.inference.least_squares import Fit, FitError, fit_method
from analysis.inference.problem import Problem, PumpingProblem
from analysis.method import PumpingMethod, Values
from analysis.numerics.arrays import Array
from analysis.numerics.grid import LogGrid
from analysis.results import Figure, Procedure, Table
from analysis.site.geometry import Site, Well
from analysis.solutions.line_sink import radii, storage_time, theis_drawdown, theis_guess


class StepDrawdown(PumpingMethod):
    name = "step-drawdown"
    title = "Step test: aquifer loss and well loss"
    assumes = (
        "The aquifer is confined, does not leak and has no boundary within reach. The well's own "
        "loss grows with the square of the rate, and follows it at once."
    )
    feature = "a well loss that grows with the rate"
    needs_pumped_well = True

    def prior(self, problem: Problem) -> float | None:
        return -1.0 if any(well.control for well in problem.wells) else None

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity", "well_loss", "skin")

    def defaults(self, problem: Problem) -> Values:
        return {"skin": 0.0} if self.unresolved(problem) else {}

    def prepare(self, problem: Problem) -> Problem:
        assert isinstance(problem, PumpingProblem)
        if not any(well.control for well in problem.wells):
            raise InputError(
                f"the {self.name} method needs the pumped well's own level. "
                f'Give well "{problem.site.control.name}" data or a sensor.'
            )
        rates = problem.schedule.rate_at(problem.schedule.periods + 1e-6)
        if np.ptp(rates[rates != 0]) < 0.05 * np.abs(rates).max():
            raise FitError(
                "Well loss cannot be told from aquifer loss until a second rate is pumped."
            )
        casing = problem.site.control.casing_radius
        if not casing or problem.setup.fit.method != self.name:  # rivals must see the same readings
            return problem
        lag = problem.lag(problem.time)
        late = problem.keeping(lag > np.median(lag))
        unnamed = replace(problem.setup, fit=replace(problem.setup.fit, method="auto"))
        guide = fit_method(self, PumpingProblem(unnamed, late.series, late.schedule)).values
        return problem.keeping(
            lag > min(4 * storage_time(casing, guide), float(np.quantile(lag, 0.7)))
        )

    def response(self, values: Values, site: Site, wells: Sequence[Well], grid: LogGrid) -> Array:
        skin = values.get("skin", 0.0) / (2 * math.pi * values["transmissivity"])
        pumped = np.array([[well.control] for well in wells])
        return np.asarray(theis_drawdown(values, radii(wells), grid.times) + skin * pumped)

    def well_loss(self, values: Values, rates: Array) -> Array | float:
        return values["well_loss"] * rates * np.abs(rates)

    def starts(self, problem: PumpingProblem) -> Iterable[Values]:
        whole = np.abs(problem.observed).max() / problem.schedule.peak**2
        for share in (0.03, 0.3):
            yield theis_guess(problem) | {"well_loss": share * whole, "skin": 0.0}

    def procedures(self, fit: Fit) -> Iterable[Procedure]:
        problem, values = fit.problem, fit.values
        assert isinstance(problem, PumpingProblem)
        index = next(k for k, well in enumerate(problem.wells) if well.control)
        series, predicted = problem.series[index], fit.predicted[problem.parts[index]]
        starts = problem.schedule.period_of(series.time)
        rows: list[tuple[float, ...]] = []
        for last in np.flatnonzero(np.diff(starts, append=np.inf)):
            rate, drawdown = (
                float(problem.schedule.rate_at(series.time[last])),
                float(series.value[last]),
            )
            if rate and drawdown:
                loss = values["well_loss"] * rate * abs(rate)
                linear = float(predicted[last]) - loss
                length = float(series.time[last] - starts[last])
                efficiency = linear / (linear + loss)
                rows.append(
                    (
                        len(rows) + 1,
                        rate,
                        length,
                        drawdown,
                        rate / drawdown,
                        linear,
                        loss,
                        efficiency,
                    )
                )
        columns = {
            "step": "1",
            "rate": "m3/s",
            "length": "s",
            "drawdown": "m",
            "specific_capacity": "m2/s",
            "linear_loss": "m",
            "quadratic_loss": "m",
            "efficiency": "1",
        }
        figures = [Figure("quadratic_loss_coefficient", values["well_loss"], "s2/m5")]
        if rows:
            figures.append(Figure("linear_loss_coefficient", rows[0][5] / rows[0][1], "s/m2"))
        note = (
            "s = B·Q + C·Q² at the end of each step; B is that of the first. Efficiency is the "
            "linear "
            "share, which includes any skin."
        )
        table = Table("steps", columns, tuple(rows))
        yield Procedure("steps", "Losses by step", tuple(figures), (table,), note)

"""A test that follows one of the analytical solutions."""

import numpy as np

from analysis.errors import InputError
from analysis.method import Values
from analysis.numerics.arrays import Array
from analysis.prediction import predict
from analysis.preparation.record import Schedule
from daq.plan import Plan
from simulators.noise import Noise
from simulators.plans import without_sources
from simulators.world import SUBMERGENCE

_FLOW_NOISE = 0.004
_USUAL_SLUG = 0.5


def _implied_method(plan: Plan, values: Values) -> str:
    """The plan's own method, or else the one that the given parameters belong to."""
    site = plan.setup.site
    partial = site.is_partial(site.control)
    if plan.fit.method != "auto":
        return plan.fit.method
    if plan.kind == "slug":
        if "effective_length" in values:
            return "springer-gelhar" if partial else "kipp"
        return "kgs" if partial else "cooper-bredehoeft-papadopulos"
    implied = {
        "drainage_time": "moench",
        "specific_yield": "neuman",
        "leakage_factor": "hantush-jacob",
        "anisotropy": "partial-penetration",
        "well_loss": "step-drawdown",
        "skin": "papadopulos-cooper",
        "boundary_distance": "no-flow-boundary",
        "image_distance": "no-flow-boundary",
    }
    return next((method for name, method in implied.items() if name in values), "theis")


class SyntheticWorld:
    follows_advice = True

    def __init__(
        self, plan: Plan, seed: int = 0, method: str | None = None, values: Values | None = None
    ) -> None:
        assumed, pumping = plan.assumed, plan.kind == "pumping"
        if pumping and not plan.steps:
            raise InputError(f"{plan.path}: a simulation needs a rate. Give [pumping] rate.")
        self.values = {**plan.fit.fixed, **assumed.parameters, **(values or {})}
        self.method = method or assumed.method or _implied_method(plan, self.values)
        self.plan, self._setup = without_sources(plan), plan.setup
        read = {sensor.well for sensor in plan.sensors} | {w.name for w in plan.wells if w.data}
        usual = [w for w in plan.wells if not pumping or w is not plan.control or w.screen_radius]
        self.wells = tuple(w.name for w in plan.wells if w.name in read) or tuple(
            well.name for well in usual or plan.wells
        )
        self.baseline = assumed.baseline or (600.0 if pumping else 20.0)
        self.duration = assumed.duration or (86400.0 if pumping else 600.0)
        self.interval = assumed.interval or (2.0 if pumping else 0.25)
        self._noise = {
            well: Noise([seed, k], assumed.noise, assumed.drift or 0.0)
            for k, well in enumerate(self.wells)
        }
        self._flow_noise = Noise([seed, len(self.wells)], _FLOW_NOISE)
        self._start: float | None = None
        self._schedule = Schedule.of(*plan.steps) if pumping else None
        self._tables: dict[str, tuple[Array, Array]] = {}
        try:
            for well in self.wells:
                self.rise(well, np.array([1.0]))
        except InputError as error:
            raise InputError(f"{plan.path}: {error}") from None

    def begin(self, time: float) -> None:
        self._start = time

    def end(self, time: float) -> None:
        if self._schedule and self._start is not None:
            so_far = self._schedule.until(time - self._start)
            steps = zip(so_far.times, so_far.rates, strict=True)
            self._schedule = Schedule.of(*steps, (time - self._start, 0.0))
            self._tables.clear()

    def rise(self, well: str, elapsed: Array) -> Array:
        """The true level above static, at times since the start."""
        stress = self._schedule or self.plan.slug.displacement or _USUAL_SLUG
        response = predict(self._setup, self.method, self.values, well, elapsed, stress)
        return -response if self._schedule else response

    def levels(self, well: str, elapsed: Array) -> Array:
        """Many readings at once, at times since the start."""
        return SUBMERGENCE + self.rise(well, elapsed) + self._noise[well].at(elapsed)

    def level(self, well: str, time: float) -> float:
        rise = 0.0
        if self._start is not None and time > self._start:
            rise = float(np.interp(time - self._start, *self._table(well)))
        return SUBMERGENCE + rise + float(self._noise[well].at(np.array([time]))[0])

    def _table(self, well: str) -> tuple[Array, Array]:
        """The response at enough times for straight lines between them to serve."""
        if well not in self._tables:
            lags = np.geomspace(1e-3, 1e8, 1500 if self._schedule else 8000)
            starts = self._schedule.times if self._schedule else np.zeros(1)
            elapsed = np.unique(np.add.outer(starts, np.append(0.0, lags)))
            self._tables[well] = elapsed, self.rise(well, elapsed)
        return self._tables[well]

    def flow(self, time: float) -> float:
        if self._schedule is None or self._start is None:
            return 0.0
        rate = self._schedule.rate_at(np.array([time - self._start]))
        return float((rate * (1 + self._flow_noise.at(np.array([time]))))[0])

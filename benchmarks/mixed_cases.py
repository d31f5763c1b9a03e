"""Seeded pumping tests that mix aquifers, boundaries and wells at random, as a user's files."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from numpy.random import Generator

from benchmarks.reference_solver import Boundary, Observer, Reals, Screen, Truth, solve

MINUTE, HOUR = 60.0, 3600.0
BASELINE = 30 * MINUTE
DRIFT_TIME = 3 * HOUR
PUMPED = "PW"

AQUIFERS = {
    "confined": 0.24,
    "leaky": 0.18,
    "leaky-storage": 0.12,
    "unconfined": 0.18,
    "double-porosity": 0.16,
    "fractional-flow": 0.06,
    "composite": 0.06,
}
PLAN_TYPES = {
    "leaky-storage": "leaky",
    "double-porosity": "fractured",
    "fractional-flow": "fractured",
    "composite": "confined",
}
LAYOUTS = {"pumped alone": 0.45, "pumped and observation": 0.35, "observation only": 0.2}
BOUNDARY_COUNTS = {0: 0.5, 1: 0.42, 2: 0.08}

# Until when, after each change of rate, and how often.
LOGGER_SCHEDULE = ((4 * MINUTE, 2.0), (30 * MINUTE, 10.0), (48 * HOUR, MINUTE))
HAND_SCHEDULE = (
    (5 * MINUTE, 30.0),
    (10 * MINUTE, MINUTE),
    (20 * MINUTE, 2 * MINUTE),
    (HOUR, 5 * MINUTE),
    (2 * HOUR, 10 * MINUTE),
    (5 * HOUR, 30 * MINUTE),
    (48 * HOUR, HOUR),
)


@dataclass(frozen=True)
class Case:
    seed: int
    truth: Truth
    observers: tuple[Observer, ...]
    layout: str
    pumping_time: float
    recovery_time: float
    by_hand: bool
    noise: float
    drift: float
    stated_type: str
    stated_thickness: bool
    stated_casing_radius: float

    @property
    def pumped_is_read(self) -> bool:
        return self.layout != "observation only"


def make_case(seed: int) -> Case:
    random = np.random.default_rng([seed, 0])
    aquifer, layout = _pick(random, AQUIFERS), _pick(random, LAYOUTS)
    pumping_time = HOUR * int(random.integers(18, 31))
    recovery_time = HOUR * int(random.integers(4, 13)) if random.random() < 0.35 else 0.0
    # A water table is drawn down gently, or the linear solution would not be true to life.
    slope = _spread(random, 0.3, 0.8 if aquifer == "unconfined" else 2.0)
    truth = _well(random, aquifer, slope)
    stated_casing_radius = truth.casing_radius
    if random.random() < 0.4:
        truth = replace(truth, casing_radius=stated_casing_radius * random.uniform(0.8, 1.2))
    # A quarter of all tests, but only where the pumped well is read.
    stepped = layout != "observation only" and random.random() < 0.25 / 0.8
    if stepped:
        exponent = 2.0 if random.random() < 0.7 else random.uniform(2.5, 3.5)
        loss = slope * _spread(random, 1.0, 5.0) / truth.steps[0][1] ** exponent
        truth = replace(truth, well_loss=loss, loss_exponent=exponent)
    truth = _with_aquifer(random, truth, aquifer, pumping_time)
    if aquifer == "fractional-flow":
        truth = _with_slope(truth, slope, pumping_time / 10)
    elif aquifer != "composite":
        truth = replace(truth, boundaries=_boundaries(random, truth, pumping_time))
    if stepped:
        truth = replace(truth, steps=_steps(random, truth.steps[0][1]))
    if recovery_time:
        truth = replace(truth, steps=(*truth.steps, (pumping_time, 0.0)))
    count = 0 if layout == "pumped alone" else int(random.integers(1, 3))
    return Case(
        seed=seed,
        truth=truth,
        observers=tuple(_observer(random, truth, pumping_time) for _ in range(count)),
        layout=layout,
        pumping_time=pumping_time,
        recovery_time=recovery_time,
        by_hand=random.random() < 0.35,
        noise=random.uniform(0.001, 0.005),
        drift=random.uniform(0.002, 0.01),
        stated_type=PLAN_TYPES.get(aquifer, aquifer) if random.random() < 0.5 else "unknown",
        stated_thickness=random.random() < 0.5 or aquifer == "unconfined" or bool(truth.screen),
        stated_casing_radius=stated_casing_radius,
    )


def storage_end(truth: Truth) -> float:
    """The rule of Agarwal and others (1970), t = (60 + 3.5·skin)·C, with the loss as skin."""
    rate = max(rate for _, rate in truth.steps)
    loss = truth.loss_exponent * truth.well_loss * rate ** (truth.loss_exponent - 1)
    aquifer = (60 + 3.5 * truth.skin) / (2 * math.pi * truth.transmissivity * truth.screened_share)
    return truth.casing_area * (aquifer + 3.5 * loss)


def _pick(random: Generator, shares: dict[Any, float]) -> Any:
    return list(shares)[random.choice(len(shares), p=list(shares.values()))]


def _spread(random: Generator, low: float, high: float) -> float:
    """Even in the logarithm."""
    return low * (max(high, low) / low) ** random.random()


def _screen(random: Generator, thickness: float, share: float) -> Screen:
    top = random.uniform(0, 1 - share) * thickness
    return round(top, 1), min(round(top + share * thickness, 1), thickness)


def _well(random: Generator, aquifer: str, slope: float) -> Truth:
    """A confined aquifer at one rate, which draws it down by `slope` in a log cycle."""
    transmissivity = _spread(random, 1e-4, 1e-2)
    # Better aquifers get wider wells.
    radius = round(0.11 * (transmissivity / 1e-3) ** 0.15 * random.uniform(0.8, 1.25), 3)
    free = aquifer == "unconfined"
    thickness = float(round(random.uniform(30, 70) if free else random.uniform(8, 50)))
    partial = aquifer not in ("fractional-flow", "composite") and random.random() < 0.12
    return Truth(
        transmissivity=transmissivity,
        storativity=_spread(random, 2e-4, 3e-3) if free else _spread(random, 2e-5, 1e-3),
        thickness=thickness,
        anisotropy=_spread(random, 0.05, 1.0) if free or partial else 1.0,
        screen_radius=radius,
        casing_radius=round(radius * random.uniform(0.65, 1.1), 3),
        screen=_screen(random, thickness, random.uniform(0.35, 0.7)) if partial else None,
        skin=random.triangular(-2, 0, 15),
        steps=((0.0, 4 * math.pi * transmissivity * slope / math.log(10)),),
    )


def _onset(random: Generator, truth: Truth, latest: float) -> float:
    return _spread(random, max(3 * storage_end(truth), 5 * MINUTE), latest)


def _distance_felt(truth: Truth, time: float) -> float:
    """Of a boundary that has moved the derivative by a quarter at this time."""
    storage = truth.storativity + truth.specific_yield
    return math.sqrt(math.log(4) * truth.transmissivity * time / storage)


def _with_aquifer(random: Generator, truth: Truth, aquifer: str, pumping_time: float) -> Truth:
    diffusivity = truth.transmissivity / truth.storativity
    if aquifer in ("leaky", "leaky-storage"):
        ratio = _spread(random, 1.0, 30.0) if aquifer == "leaky-storage" else 0.0
        # The derivative has lost a quarter by about S·B²/(3.5·T), and sooner with storage above.
        time = (3.5 + ratio) * _onset(random, truth, 3 * pumping_time)
        return replace(
            truth,
            leakage_factor=math.sqrt(diffusivity * time),
            aquitard_storativity=ratio * truth.storativity,
        )
    if aquifer == "unconfined":
        return replace(truth, specific_yield=_spread(random, 0.03, 0.3))
    if aquifer == "double-porosity":
        blocks_join = _onset(random, truth, pumping_time / 2)
        return replace(
            truth,
            storativity_ratio=_spread(random, 0.01, 0.3),
            interporosity=truth.screen_radius**2 / (diffusivity * blocks_join),
        )
    if aquifer == "fractional-flow":
        change = -random.uniform(0.2, 0.8) if random.random() < 0.7 else random.uniform(0.15, 0.4)
        return replace(truth, flow_dimension=2 + change)
    if aquifer == "composite":
        contrast = _spread(random, 2.0, 8.0) ** float(random.choice([-1, 1]))
        return replace(
            truth,
            outer_transmissivity=contrast * truth.transmissivity,
            composite_radius=_distance_felt(truth, _onset(random, truth, pumping_time / 3)),
        )
    return truth


def _with_slope(truth: Truth, slope: float, time: float) -> Truth:
    """Fractional flow has no one slope, so scale it until it has this one at `time`."""
    bare = replace(truth, casing_radius=0.0, well_loss=0.0)
    early, late = solve(bare, [time / 10**0.5, time * 10**0.5]).pumped
    # Shared between the aquifer and the rate, so that neither leaves its usual range by far.
    factor = math.sqrt((late - early) / slope)
    return replace(
        truth,
        transmissivity=truth.transmissivity * factor,
        steps=((0.0, truth.steps[0][1] / factor),),
        storativity=truth.storativity * factor,
        well_loss=truth.well_loss * factor**truth.loss_exponent,
    )


def _boundaries(random: Generator, truth: Truth, pumping_time: float) -> tuple[Boundary, ...]:
    bearing = float(random.integers(360))
    bearings = (bearing, (bearing + float(random.choice([90, 180]))) % 360)
    return tuple(
        Boundary(
            "no-flow" if random.random() < 0.55 else "constant-head",
            max(_distance_felt(truth, _onset(random, truth, 3 * pumping_time)), 15.0),
            bearing,
        )
        for bearing in bearings[: _pick(random, BOUNDARY_COUNTS)]
    )


def _steps(random: Generator, rate: float) -> tuple[tuple[float, float], ...]:
    """Even rises, of which the last is held for the rest of the day."""
    count, length = int(random.integers(3, 6)), MINUTE * float(random.choice([60, 100, 120, 180]))
    return tuple((step * length, rate * (step + 1) / count) for step in range(count))


def _observer(random: Generator, truth: Truth, pumping_time: float) -> Observer:
    """Within the boundaries, and near enough to respond."""
    farthest = min(
        120.0,
        max(_distance_felt(truth, pumping_time / 20), 20.0),
        0.5 * (truth.leakage_factor or math.inf),
        *(0.7 * boundary.distance for boundary in truth.boundaries),
    )
    distance = _spread(random, max(farthest / 8, 3.0), farthest)
    angle = random.uniform(0, 2 * math.pi)
    short = truth.screen is not None and random.random() < 0.7
    return Observer(
        round(distance * math.sin(angle), 1),
        round(distance * math.cos(angle), 1),
        _screen(random, truth.thickness, 0.1) if short else None,
    )


def write_case(case: Case, folder: Path, *, fractured: bool = True) -> Path:
    """Write the plan and its readings. Without `fractured`, that type is written as unknown."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng([case.seed, 1])
    times = _reading_times(case)
    solution = solve(case.truth, times, case.observers)
    plan = _plan(case, fractured)
    for well, drawdown in zip(plan["wells"], (solution.pumped, *solution.observed), strict=True):
        if "data" not in well:
            continue
        drift = _drift(random, times, case.drift)
        read = drawdown + drift + random.normal(0, case.noise, len(times))
        # By hand, the drawdown is worked from one reading of the static level, errors and all.
        heading, values = ("drawdown_m", read - read[0]) if case.by_hand else ("level_m", 80 - read)
        np.savetxt(
            folder / well["data"],
            np.column_stack([times, values]),
            fmt=["%.0f", "%.3f" if case.by_hand else "%.4f"],
            delimiter=",",
            header=f"time_s,{heading}",
            comments="",
        )
    path = folder / "plan.toml"
    path.write_text(tomli_w.dumps(plan), encoding="utf-8")
    return path


def _reading_times(case: Case) -> Reals:
    schedule = HAND_SCHEDULE if case.by_hand else LOGGER_SCHEDULE
    lags = np.concatenate(
        [
            np.arange(start, end, interval)
            for (start, _), (end, interval) in pairwise([(0.0, 0.0), *schedule])
        ]
    )
    changes = [*(start for start, _ in case.truth.steps), case.pumping_time + case.recovery_time]
    periods = [start + lags[lags < end - start] for start, end in pairwise(changes)]
    baseline = [] if case.by_hand else np.arange(-BASELINE, 0, 10.0)
    return np.concatenate([baseline, *periods, changes[-1:]])


def _drift(random: Generator, times: Reals, size: float) -> Reals:
    """The process of Uhlenbeck and Ornstein (1930), exact at uneven times."""
    drift = random.normal(0, size, len(times))
    for now, kept in enumerate(np.exp(-np.diff(times) / DRIFT_TIME), start=1):
        drift[now] = kept * drift[now - 1] + math.sqrt(1 - kept**2) * drift[now]
    return drift


def _plan(case: Case, fractured: bool) -> dict[str, Any]:
    truth = case.truth
    hidden = case.stated_type == "fractured" and not fractured
    aquifer: dict[str, Any] = {"type": "unknown" if hidden else case.stated_type}
    if case.stated_thickness:
        aquifer["thickness"] = f"{truth.thickness} m"
    if len(truth.boundaries) == 2:
        aquifer["boundaries"] = [boundary.kind for boundary in truth.boundaries]
    wells: list[dict[str, Any]] = [
        {
            "name": PUMPED,
            "role": "control",
            "screen_radius": f"{truth.screen_radius} m",
            "casing_radius": f"{case.stated_casing_radius} m",
        }
    ]
    if case.pumped_is_read:
        wells[0] |= {"data": f"{PUMPED}.csv", "fit": True}
    for number, one in enumerate(case.observers, start=1):
        name = f"OW{number}"
        wells.append({"name": name, "x": f"{one.x} m", "y": f"{one.y} m", "data": f"{name}.csv"})
    for well, source in zip(wells, (truth, *case.observers), strict=True):
        if source.screen:
            well["screen"] = [f"{depth} m" for depth in source.screen]
    return {
        "name": f"Mixed case {case.seed}",
        "kind": "pumping",
        "aquifer": aquifer,
        "pumping": {"steps": [[f"{at:.0f} s", f"{1e3 * q:.7g} L/s"] for at, q in truth.steps]},
        "wells": wells,
    }

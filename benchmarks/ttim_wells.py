"""Wells with storage and skin in TTim (Bakker 2013), from plain numbers in SI.

Drawdowns come as an array with a row for the pumped well and one for each observation well.
Every time must be positive and fall on no change of rate.
"""

import io
import math
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import ttim
from numpy.typing import NDArray

DAY = 86400.0  # TTim's examples work in metres and days
TERMS = 20  # of the inversion when a curve is to be checked; a fit keeps TTim's faster ten
BLOCK_CONDUCTIVITY = 1e-9  # m/d, so that the blocks only store

Reals = NDArray[np.float64]
Steps = Sequence[tuple[float, float]]  # time and rate; a rate of zero begins recovery
Places = Sequence[tuple[float, float]]  # east and north of the pumped well
Screen = tuple[float, float]  # depths below the aquifer's top
Readings = tuple[Reals, Reals]  # times and drawdowns
Estimates = dict[str, float]


@dataclass(frozen=True)
class Bore:
    screen_radius: float = 0.1
    casing_radius: float = 0.0
    skin: float = 0.0

    def arguments(self, transmissivity: float) -> dict[str, float]:
        """For an aquifer one metre thick. A negative skin acts as a wider well."""
        radius = self.screen_radius * math.exp(-min(self.skin, 0.0))
        return {"rw": radius, "res": max(self.skin, 0.0) * radius / (transmissivity * DAY)}


def _span(times: Reals, steps: Steps = ((0.0, 0.0),)) -> dict[str, float]:
    """TTim inverts each change of rate apart, so the span covers the time since any of them."""
    lags = np.subtract.outer(times, [start for start, _ in steps]) / DAY
    return {"tmin": 0.9 * lags[lags > 0].min(), "tmax": 1.1 * lags.max()}


def _in_days(steps: Steps, factor: float = 1.0) -> list[tuple[float, float]]:
    return [(start / DAY, factor * rate * DAY) for start, rate in steps]


def _confined(transmissivity: float, storativity: float, span: dict[str, float]) -> ttim.ModelMaq:
    return ttim.ModelMaq(kaq=transmissivity * DAY, z=[0, -1], Saq=storativity, M=TERMS, **span)


def _pump(
    model: ttim.ModelMaq, steps: Steps, bore: Bore, east: float = 0.0, north: float = 0.0
) -> ttim.Well:
    return ttim.Well(
        model, east, north, tsandQ=_in_days(steps), rc=bore.casing_radius, layers=0,
        **bore.arguments(model.aq.kaq[0] / DAY),
    )  # fmt: skip


# The blocks' mode dies within the well's radius, and TTim divides by it before leaving it out.
@np.errstate(divide="ignore", invalid="ignore")
def _drawdowns(model: ttim.ModelMaq, well: ttim.Well, times: Reals, places: Places) -> Reals:
    model.solve(silent=True)
    days = np.asarray(times) / DAY
    return -np.array([well.headinside(days)[0], *(model.head(x, y, days)[0] for x, y in places)])


def confined(
    times: Reals,
    steps: Steps,
    bore: Bore,
    places: Places = (),
    *,
    transmissivity: float,
    storativity: float,
) -> Reals:
    """Papadopulos and Cooper (1967), through any steps and recovery."""
    model = _confined(transmissivity, storativity, _span(times, steps))
    return _drawdowns(model, _pump(model, steps, bore), times, places)


def leaky(
    times: Reals,
    steps: Steps,
    bore: Bore,
    places: Places = (),
    *,
    transmissivity: float,
    storativity: float,
    leakage_factor: float,
    aquitard_storativity: float = 0.0,
) -> Reals:
    """Hantush and Jacob (1955), or with storage in the aquitard, Hantush (1960)."""
    model = ttim.ModelMaq(
        kaq=transmissivity * DAY,
        z=[1, 0, -1],
        c=leakage_factor**2 / (transmissivity * DAY),
        Saq=storativity,
        Sll=aquitard_storativity,
        topboundary="semi",
        M=TERMS,
        **_span(times, steps),
    )
    return _drawdowns(model, _pump(model, steps, bore), times, places)


def double_porosity(
    times: Reals,
    steps: Steps,
    bore: Bore,
    places: Places = (),
    *,
    transmissivity: float,
    storativity: float,
    storativity_ratio: float,
    interporosity: float,
) -> Reals:
    """Warren and Root (1963): the fractures are one layer, and the blocks another."""
    model = ttim.ModelMaq(
        kaq=[transmissivity * DAY, BLOCK_CONDUCTIVITY],
        z=[0, -1, -2, -3],
        c=bore.screen_radius**2 / (interporosity * transmissivity * DAY),
        Saq=[storativity_ratio * storativity, (1 - storativity_ratio) * storativity],
        M=TERMS,
        **_span(times, steps),
    )
    return _drawdowns(model, _pump(model, steps, bore), times, places)


def bounded(
    times: Reals,
    steps: Steps,
    bore: Bore,
    places: Places = (),
    *,
    transmissivity: float,
    storativity: float,
    kind: str,
    distance: float,
    bearing: float = 0.0,
) -> Reals:
    """One straight boundary, by an image well (Ferris and others 1962)."""
    model = _confined(transmissivity, storativity, _span(times, steps))
    well = _pump(model, steps, bore)
    sign, angle = {"no-flow": 1, "constant-head": -1}[kind], math.radians(bearing)
    mirrored = [(start, sign * rate) for start, rate in steps]
    _pump(model, mirrored, bore, 2 * distance * math.sin(angle), 2 * distance * math.cos(angle))
    return _drawdowns(model, well, times, places)


def held_head_flow(
    times: Reals, drawdown: float, bore: Bore, *, transmissivity: float, storativity: float
) -> Reals:
    """The flow of a well held at one drawdown (Jacob and Lohman 1952)."""
    model = _confined(transmissivity, storativity, _span(times))
    well = ttim.HeadWell(model, 0, 0, tsandh=[(0, -drawdown)], **bore.arguments(transmissivity))
    model.solve(silent=True)
    return well.discharge(np.asarray(times) / DAY)[0] / DAY


def partial_screen(
    times: Reals,
    steps: Steps,
    screen_radius: float,
    screen: Screen,
    observers: Sequence[tuple[float, Screen]] = (),
    *,
    transmissivity: float,
    storativity: float,
    thickness: float,
    anisotropy: float = 1.0,
    specific_yield: float = 0.0,
    layers: int = 12,
) -> Reals:
    """Even inflow, with neither storage nor skin (Hantush 1964; with a water table, Neuman 1974).

    An observer is a distance and a screen of some length. Between any two ends of screens lie
    `layers` layers, thinnest at the ends, where the flow bends.
    """
    wells = [(screen_radius, screen), *observers]
    ends = sorted({0.0, thickness, *(depth for _, depths in wells for depth in depths)})
    grading = (1 - np.cos(np.linspace(0, np.pi, layers + 1)[1:])) / 2
    depths = np.concatenate(
        [[0.0], *(top + (base - top) * grading for top, base in pairwise(ends))]
    )
    storage = np.full(len(depths) - 1, storativity / thickness)
    if specific_yield:
        depths, storage = np.append(-1e-4 * thickness, depths), np.append(specific_yield, storage)
    model = ttim.Model3D(
        kaq=transmissivity * DAY / thickness,
        z=-depths,
        Saq=storage,
        kzoverkh=anisotropy,
        phreatictop=bool(specific_yield),
        **_span(times, steps),
    )

    def shares(within: Screen) -> Reals:
        return np.diff(np.clip(depths, *within)) / (within[1] - within[0])

    for layer, share in enumerate(shares(screen)):
        if share > 1e-9:
            ttim.DischargeWell(model, 0, 0, _in_days(steps, share), screen_radius, layers=layer)
    model.solve(silent=True)
    days = np.asarray(times) / DAY
    return -np.array([shares(within) @ model.head(away, 0, days) for away, within in wells])


def _calibrate(
    model: ttim.ModelMaq,
    parameters: Sequence[tuple[str, int, float]],
    steps: Steps,
    bore: Bore,
    readings: tuple[Readings, Readings],
    distance: float,
) -> tuple[list[float], Estimates]:
    """The aquifer's parameters as TTim has them, and the estimates that all fits share."""
    thickness = model.aq.Haq[0]
    well = ttim.Well(
        model, 0, 0, bore.screen_radius, _in_days(steps), rc=bore.casing_radius, layers=0
    )
    (pumped_times, pumped), (observed_times, observed) = readings
    # From the specific capacity (Logan 1964): TTim strays from a start that is far too high.
    rough = 1.22 * max(rate for _, rate in steps) * DAY / (pumped.max() * thickness)
    with redirect_stdout(io.StringIO()), np.errstate(divide="ignore", invalid="ignore"):
        model.solve(silent=True)
        calibration = ttim.Calibrate(model)
        for name, layer, initial in (("kaq", 0, rough), *parameters):
            # On a bound of zero, a storage or a resistance would make the model singular.
            calibration.set_parameter(name, layer, initial, pmin=1e-6 * initial)
        # Unbounded, since a negative resistance is TTim's nearest thing to a negative skin.
        calibration.set_parameter_by_reference("res", well.res, 0.01)
        calibration.set_parameter_by_reference("rc", well.rc, bore.casing_radius, pmin=0)
        calibration.seriesinwell("pumped", well, pumped_times / DAY, -pumped)
        calibration.series("observed", distance, 0, 0, observed_times / DAY, -observed)
        # About as fast as TTim's default, which strays with double porosity and a negative skin.
        calibration.fit_least_squares(report=False, method="trf")
    conductivity, *others, resistance, casing_radius = map(float, calibration.fitresult.x)
    return others, {
        "transmissivity": float(conductivity * thickness / DAY),
        "skin": resistance * conductivity / bore.screen_radius,
        "casing_radius": casing_radius,
    }


def fit_leaky(
    steps: Steps,
    bore: Bore,
    pumped: Readings,
    observed: Readings,
    distance: float,
    thickness: float = 10.0,
) -> Estimates:
    """Leakage, storage and skin. The bore's casing radius is only the starting value."""
    span = _span(np.append(pumped[0], observed[0]), steps)
    model = ttim.ModelMaq(kaq=10, z=[1, 0, -thickness], c=500, Saq=1e-4, topboundary="semi", **span)
    (storage, resistance), estimates = _calibrate(
        model, [("Saq", 0, 1e-4), ("c", 0, 500.0)], steps, bore, (pumped, observed), distance
    )
    return estimates | {
        "storativity": storage * thickness,
        "resistance": resistance * DAY,
        "leakage_factor": math.sqrt(estimates["transmissivity"] * resistance * DAY),
    }


def fit_double_porosity(
    steps: Steps,
    bore: Bore,
    pumped: Readings,
    observed: Readings,
    distance: float,
    thickness: float = 10.0,
) -> Estimates:
    """Double porosity, with storage and skin as in `fit_leaky`."""
    model = ttim.ModelMaq(
        kaq=[10, BLOCK_CONDUCTIVITY],
        z=[0, -thickness, -thickness - 1, -2 * thickness - 1],
        c=500,
        Saq=[1e-5, 1e-4],
        **_span(np.append(pumped[0], observed[0]), steps),
    )
    parameters = [("Saq", 0, 1e-5), ("Saq", 1, 1e-4), ("c", 1, 500.0)]
    (fractures, blocks, resistance), estimates = _calibrate(
        model, parameters, steps, bore, (pumped, observed), distance
    )
    return estimates | {
        "storativity": (fractures + blocks) * thickness,
        "storativity_ratio": fractures / (fractures + blocks),
        "interporosity": bore.screen_radius**2 / (resistance * DAY * estimates["transmissivity"]),
    }

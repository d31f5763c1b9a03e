"""The same fits in TTim, set up as its own worked examples are, from rough starting values."""

import io
from collections.abc import Callable
from contextlib import redirect_stdout

import numpy as np
import ttim

from analysis.preparation.record import Record, Series
from analysis.site.setup import Setup

DAY = 86400.0  # TTim's examples work in metres and days

Estimates = dict[str, float]


def _calibrate(
    model: ttim.ModelMaq,
    setup: Setup,
    series: tuple[Series, ...],
    parameters: list[dict[str, object]],
    *,
    layer: int = 0,
    well: ttim.Well | None = None,
) -> list[float]:
    with redirect_stdout(io.StringIO()):
        model.solve(silent=True)
        calibration = ttim.Calibrate(model)
        for parameter in parameters:
            calibration.set_parameter(**parameter)
        for one in series:
            if well:
                calibration.seriesinwell(name=one.well, element=well, t=one.time / DAY, h=one.value)
            else:
                distance = setup.site.well(one.well).distance
                calibration.series(one.well, distance, 0, layer, one.time / DAY, -one.value)
        calibration.fit(report=False, printdot=False)
    return [float(value) for value in calibration.parameters["optimal"]]


def _span(series: tuple[Series, ...]) -> dict[str, float]:
    times = np.concatenate([one.time for one in series]) / DAY
    return {"tmin": 0.9 * times.min(), "tmax": 1.1 * times.max()}


def _aquifer(layers: int | list[int] = 0) -> list[dict[str, object]]:
    return [
        {"name": "kaq", "layers": layers, "initial": 10, "pmin": 0},
        {"name": "Saq", "layers": layers, "initial": 1e-4, "pmin": 0},
    ]


def _pump(model: ttim.ModelMaq, record: Record, **more: object) -> None:
    assert record.schedule
    ttim.Well(model, 0, 0, rw=0.1, tsandQ=[(0, record.schedule.rates[0] * DAY)], **more)


def theis(record: Record, setup: Setup) -> Estimates:
    thickness = setup.site.aquifer.thickness or 1.0
    model = ttim.ModelMaq(kaq=10, z=[0, -thickness], Saq=1e-4, **_span(record.series))
    _pump(model, record, layers=0)
    conductivity, storage = _calibrate(model, setup, record.series, _aquifer())
    return {"transmissivity": conductivity * thickness / DAY, "storativity": storage * thickness}


def hantush_jacob(record: Record, setup: Setup) -> Estimates:
    thickness = setup.site.aquifer.thickness or 1.0
    model = ttim.ModelMaq(
        kaq=10, z=[1, 0, -thickness], c=500, Saq=1e-4, topboundary="semi", **_span(record.series)
    )
    _pump(model, record, layers=0)
    resistance = {"name": "c", "layers": 0, "initial": 500, "pmin": 0}
    conductivity, storage, c = _calibrate(model, setup, record.series, [*_aquifer(), resistance])
    return {
        "transmissivity": conductivity * thickness / DAY,
        "storativity": storage * thickness,
        "leakage_factor": (conductivity * thickness * c) ** 0.5,
    }


def slug(record: Record, setup: Setup) -> Estimates:
    (event,), control, thickness = record.slugs, setup.site.control, setup.site.aquifer.thickness
    assert control.casing_radius and thickness
    model = ttim.ModelMaq(kaq=10, z=[0, -thickness], Saq=1e-4, **_span(event.series))
    volume = np.pi * control.casing_radius**2 * event.displacement
    well = ttim.Well(
        model, 0, 0, rw=control.screen_radius, rc=control.casing_radius,
        tsandQ=[(0, -volume)], layers=0, wbstype="slug",
    )  # fmt: skip
    conductivity, storage = _calibrate(model, setup, event.series, _aquifer(), well=well)
    return {"transmissivity": conductivity * thickness / DAY, "storativity": storage * thickness}


def neuman(record: Record, setup: Setup) -> Estimates:
    """Twelve layers under a thin one that holds the specific yield, with even inflow."""
    thickness, count = setup.site.aquifer.thickness, 12
    (one,) = record.series
    screen = setup.site.well(one.well).screen
    assert thickness and screen and record.schedule
    tops = np.append(0.01, np.linspace(0, -thickness, count + 1))
    model = ttim.Model3D(
        kaq=100,
        z=tops,
        Saq=[0.1, *[1e-4] * count],
        kzoverkh=0.2,
        phreatictop=True,
        **_span(record.series),
    )
    layers = list(range(1, count + 1))
    rate = record.schedule.rates[0] * DAY / count
    ttim.DischargeWell(model, 0, 0, rw=0.1, tsandQ=[(0, rate)], layers=layers)
    everywhere = [0, *layers]
    parameters: list[dict[str, object]] = [
        {"name": "kaq", "layers": everywhere, "initial": 100, "pmin": 0},
        {"name": "Saq", "layers": 0, "initial": 0.1, "pmin": 0},
        {"name": "Saq", "layers": layers, "initial": 1e-4, "pmin": 0},
        {"name": "kzoverkh", "layers": everywhere, "initial": 0.2, "pmin": 0},
    ]
    layer = int(np.ceil(count * screen[0] / thickness - 1e-9))
    conductivity, drained, storage, ratio = _calibrate(
        model, setup, record.series, parameters, layer=layer
    )
    return {
        "transmissivity": conductivity * thickness / DAY,
        "storativity": storage * thickness,
        "specific_yield": drained,
        "anisotropy": ratio,
    }


FITS: dict[str, Callable[[Record, Setup], Estimates]] = {
    "theis": theis,
    "hantush-jacob": hantush_jacob,
    "cooper-bredehoeft-papadopulos": slug,
    "neuman": neuman,
}

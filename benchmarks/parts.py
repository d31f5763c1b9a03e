"""Each part beside TTim, wherever TTim can build the case. Run: python -m benchmarks.parts"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.hydraulics.stresses import Schedule
from analysis.methods.prediction import drawdown, held_flow, model_for
from analysis.numerics.arrays import Array
from analysis.site.geometry import Aquifer, Site, Well
from analysis.site.setup import Composition, Setup
from benchmarks import ttim_wells
from benchmarks.tables import print_table
from benchmarks.ttim_wells import Bore

AWAY = 30.0
BORE = Bore(screen_radius=0.1, casing_radius=0.15, skin=4.0)
GROUND = {"transmissivity": 2e-3, "storativity": 4e-4}
LEAKY = {"leakage_factor": 300.0}
BLOCKS = {"storativity_ratio": 0.05, "interporosity": 1e-6}
SETUP = Setup(
    "pumping",
    Site(
        Aquifer(thickness=20.0),
        (
            Well("PW", True, screen_radius=BORE.screen_radius, casing_radius=BORE.casing_radius),
            Well("OW", distance=AWAY, position=(AWAY, 0.0)),
        ),
    ),
)
_STEPS = ((0.0, 0.005), (3600.0, 0.01), (40000.0, 0.0))
_TIMES = np.geomspace(7, 80000, 60)
_WELL = ("storage", "skin")


def _ours(setup: Setup, asked: Composition, values: dict[str, float]) -> Array:
    model, schedule = model_for(setup, asked, values), Schedule.of(*_STEPS)
    wells = setup.site.wells
    return np.array([drawdown(setup, model, values, w.name, _TIMES, schedule) for w in wells])


def _pairs() -> Iterator[tuple[str, Array, Array]]:
    places = [(AWAY, 0.0)]
    for name, aquifer, curve, own, skin in (
        ("Confined", "confined", ttim_wells.confined, {}, 4.0),
        ("Confined, a negative skin", "confined", ttim_wells.confined, {}, -2.0),
        ("Leaky", "leaky", ttim_wells.leaky, LEAKY, 4.0),
        (
            "Aquitard storage",
            "leaky-storage",
            ttim_wells.leaky,
            LEAKY | {"aquitard_storativity": 2e-3},
            4.0,
        ),
        ("Double porosity", "double-porosity", ttim_wells.double_porosity, BLOCKS, 4.0),
    ):
        values = GROUND | own
        ours = _ours(SETUP, Composition(aquifer, (), _WELL), values | {"skin": skin})
        yield name, ours, curve(_TIMES, _STEPS, replace(BORE, skin=skin), places, **values)

    for kind in ("no-flow", "constant-head"):
        line = {"boundary_distance": 150.0, "boundary_bearing": 60.0, "skin": BORE.skin}
        ours = _ours(SETUP, Composition("confined", (kind,), _WELL), GROUND | line)
        theirs = ttim_wells.bounded(
            _TIMES, _STEPS, BORE, places, kind=kind, distance=150.0, bearing=60.0, **GROUND
        )
        yield f"A {kind} boundary", ours, theirs

    values = GROUND | {"skin": BORE.skin}
    model = model_for(SETUP, Composition("confined", (), ("skin",)), values)
    flow = held_flow(SETUP, model, values, 5.0, _TIMES)
    yield (
        "Flow at a held head",
        flow[None],
        ttim_wells.held_head_flow(_TIMES, 5.0, BORE, **GROUND)[None],
    )

    screens = (12.0, 20.0), (4.0, 8.0)
    wells = tuple(replace(w, screen=s) for w, s in zip(SETUP.site.wells, screens, strict=True))
    partial = replace(SETUP, site=replace(SETUP.site, wells=wells))
    for name, aquifer, own in (
        ("Partial screens", "confined", {}),
        ("Unconfined, partial screens", "unconfined", {"specific_yield": 0.1}),
    ):
        values = GROUND | own | {"anisotropy": 0.2}
        theirs = ttim_wells.partial_screen(
            _TIMES,
            _STEPS,
            BORE.screen_radius,
            screens[0],
            [(AWAY, screens[1])],
            thickness=20.0,
            **values,
        )
        yield name, _ours(partial, Composition(aquifer), values), theirs


def main() -> None:
    rows = (
        [
            name,
            *(
                f"{np.abs(a - b).max() / np.abs(b).max():.0e}"
                for a, b in zip(ours, theirs, strict=True)
            ),
            "–",
        ][:3]
        for name, ours, theirs in _pairs()
    )
    heading = ["Case", "Pumped well", f"At {AWAY:.0f} m"]
    print_table("The largest difference from TTim, over the largest value", heading, rows)


if __name__ == "__main__":
    main()

"""A simulated test as data files with their plan."""

from pathlib import Path

import numpy as np

from analysis.errors import InputError
from daq.exchange.names import file_stems
from simulators.plans import bare_tables, plan_text
from simulators.synthetic import PumpedWorld, SyntheticWorld
from simulators.world import World

_MOST_ROWS = 20_000
_FLOW_FILE = "measured-flow.csv"


def write_files(world: World, folder: Path, duration: float | None = None) -> Path:
    """Write a file for each well and a plan that names them. Returns the plan's path."""
    if not isinstance(world, SyntheticWorld):
        raise InputError(
            f"{world.plan.path} already has data files. To simulate new ones, give it "
            "[assumed] parameters, or set them on the command line."
        )
    stems = file_stems(world.wells)
    names = {well: f"{stem}.csv" for well, stem in zip(world.wells, stems, strict=True)}
    plan_path = folder / "plan.toml"
    for path in (plan_path, *(folder / name for name in (*names.values(), _FLOW_FILE))):
        if path.exists():
            raise InputError(f"{path} exists already. Choose another folder.")
    duration = duration or world.duration
    interval = world.interval * np.ceil(duration / world.interval / _MOST_ROWS)
    time = np.union1d(
        np.arange(-(world.baseline // interval), duration // interval + 1) * interval,
        np.arange(0, min(duration, 300 * interval), world.interval).round(6),
    ).round(6)
    time = np.unique(time)
    tables = bare_tables(world.plan)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for well in tables["wells"]:
            if well["name"] in names:
                well["data"] = names[well["name"]]
                rows = np.column_stack([time, world.levels(well["name"], time)])
                np.savetxt(
                    folder / well["data"], rows, "%.10g,%.4f", header="time_s,level_m", comments=""
                )
        if isinstance(world, PumpedWorld) and world.held:
            tables["pumping"] |= {"data": _FLOW_FILE, "start": "0 s"}
            rows = np.column_stack([time, world.flows(time)])
            heading = "time_s,flow (m3/s)"
            np.savetxt(folder / _FLOW_FILE, rows, "%.10g,%.6g", header=heading, comments="")
        plan_path.write_text(plan_text(tables), encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written ({error.strerror}). Choose another."
        ) from None
    return plan_path

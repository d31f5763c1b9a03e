"""Ready-made tests to simulate. Each is a plan in this folder whose first line sums it up."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import InputError, suggest

if TYPE_CHECKING:
    from daq.plan import Plan
    from simulators.world import World

_FOLDER = Path(__file__).parent

SCENARIOS = {
    path.stem: path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
    for path in sorted(_FOLDER.glob("*.toml"))
}


def _path(source: str | Path) -> Path:
    path = _FOLDER / f"{source}.toml" if str(source) in SCENARIOS else Path(source)
    if not path.exists() and not path.suffix:
        raise InputError(f'"{source}" is no scenario or file. {suggest(str(source), SCENARIOS)}')
    return path


def find_plan(source: str | Path) -> Plan:
    """A scenario's plan, or a plan file."""
    from daq.plan import load_plan

    return load_plan(_path(source))


def open_world(
    source: str | Path,
    seed: int = 0,
    method: str | None = None,
    values: Mapping[str, float] | None = None,
) -> World:
    """A scenario by name; a plan with assumed parameters; or a recorded test to play again."""
    # Listing the scenarios must not wait for SciPy.
    from daq.dataset.field_test import open_test
    from daq.store import is_database
    from simulators.recorded import RecordedWorld
    from simulators.synthetic import synthetic_world

    path = _path(source)
    if not is_database(path):
        plan = find_plan(path)
        if values or plan.assumed.parameters or not any(well.data for well in plan.wells):
            return synthetic_world(plan, seed, method, values)
    with open_test(path) as test:
        return RecordedWorld(test)

"""What an assessment says of a recorded test's files: those imported, and those still to be."""

from collections.abc import Sequence
from pathlib import Path

from analysis.preparation.sources import Channel
from analysis.results.words import quantity
from daq.dataset.stored_channels import place_of
from daq.plan import Plan
from daq.plan.data import DataFile
from daq.store.imports import Import


def planned_files(plan: Plan) -> dict[tuple[str, str | None], DataFile]:
    """The files that a plan names, by what each reads."""
    named: dict[tuple[str, str | None], DataFile | None] = {
        ("water", well.name): well.data for well in plan.wells
    }
    named |= {("flow", None): plan.pumping.data, ("barometer", None): plan.barometer.data}
    return {place: data for place, data in named.items() if data}


def describe_import(one: Import, plan: Plan) -> str:
    changes = ["with their sign turned"] if one.sign < 0 else []
    if one.shift:
        changes.append(f"with {quantity(one.shift, one.unit, plan.units, 5)} added")
    count = "1 reading comes" if one.rows == 1 else f"{one.rows} readings come"
    return ", ".join([f'"{one.sensor}": {count} from {one.file}', *changes]) + "."


def remarks_on_files(
    plan: Plan, database: Path, imports: Sequence[Import], channels: Sequence[Channel]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Notes and warnings."""
    notes, warnings = [], []
    used = {(channel.name, channel.live) for channel in channels}
    for one in imports:
        if (one.sensor, one.fills) in used:
            notes.append(describe_import(one, plan))
        else:
            warnings.append(
                f'{one.file} was imported for "{one.sensor}" and is no longer used: a sensor has '
                "taken over, or the plan has changed. Import it with --undo, and then again."
            )
    imported = {place_of(one) for one in imports}
    read = {place_of(channel) for channel in channels if channel.readings}
    for place, data in planned_files(plan).items():
        if place not in imported:
            purpose, well = place
            target = f'--well "{well}"' if well else f"--sensor {purpose}"
            (notes if place in read else warnings).append(
                f"The plan names {data.file}, which is not used until it is imported: "
                f'headwatch import "{database}" "{plan.path.parent / data.file}" {target}'
            )
    return tuple(notes), tuple(warnings)

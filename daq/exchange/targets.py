"""Which sensor or well of a recorded test a file belongs to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from analysis.errors import InputError, suggest
from analysis.preparation.sources import Channel
from daq.dataset.stored_channels import place_of
from daq.dataset.stored_files import planned_files
from daq.plan import Plan
from daq.readers import Contents
from daq.readers.headings import dimension_of


@dataclass(frozen=True)
class Target:
    name: str  # the sensor's, or the one that the file's readings will go by
    purpose: str  # "water", "flow" or "barometer"
    well: str | None
    channel: Channel | None = None

    @property
    def place(self) -> tuple[str, str | None]:
        return self.purpose, self.well


def all_targets(plan: Plan, channels: Sequence[Channel]) -> list[Target]:
    """The sensors and earlier imports, and then whatever has neither."""
    found = [Target(c.name, *place_of(c), c) for c in channels if not c.by_hand]
    places: list[tuple[str, str | None]] = [("water", well.name) for well in plan.wells]
    places += [("barometer", None), *([("flow", None)] if plan.kind == "pumping" else [])]
    for purpose, well in places:
        if not any(target.place == (purpose, well) for target in found):
            name = well or purpose
            while name in {one.name for one in plan.sensors} | {one.name for one in found}:
                name += " logger"
            found.append(Target(name, purpose, well))
    return found


def named_target(
    plan: Plan, targets: Sequence[Target], sensor: str | None, well: str | None
) -> Target | None:
    if sensor is None and well is None:
        return None
    if well is not None:
        wells = [one.name for one in plan.wells]
        if well not in wells:
            raise InputError(f'the test has no well "{well}". {suggest(well, wells)}')
        targets = [target for target in targets if target.well == well]
    if sensor is not None:
        names = [target.name for target in targets]
        by_name = [target for target in targets if target.name == sensor]
        targets = by_name or [t for t in targets if t.place == (sensor, None)]
        if not targets:
            owner = "the test" if well is None else f'well "{well}"'
            raise InputError(
                f'{owner} has no sensor "{sensor}" that a file can join. {suggest(sensor, names)}'
            )
    return targets[0]  # of several sensors in a well, the assessment reads the first


def inferred_target(
    plan: Plan, targets: Sequence[Target], file: Path, read: Callable[[], Contents]
) -> Target:
    """By the plan's `data` keys, or else by what the file's columns measure."""
    places = [p for p, data in planned_files(plan).items() if Path(data.file).name == file.name]
    if places:
        return _only([target for target in targets if target.place in places], file)
    purposes = set()
    for column in read().columns:
        if dimension_of(column.unit) in ("flow", "volume"):
            purposes.add("flow")
        elif column.measures:
            purposes.add(column.measures if column.measures in ("flow", "barometer") else "water")
    fitting = [target for target in targets if target.purpose in purposes] or targets
    return _only([target for target in fitting if target.channel] or fitting, file, fitting)


def _only(targets: Sequence[Target], file: Path, choices: Sequence[Target] = ()) -> Target:
    if len(targets) == 1:
        return targets[0]
    options = (
        f'--well "{t.well}"' if t.well and not t.channel else f'--sensor "{t.name}"'
        for t in choices or targets
    )
    raise InputError(f"{file}: say whose readings it holds, by one of: {', '.join(options)}.")

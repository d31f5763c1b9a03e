"""A plan's data files as channels in SI."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from pathlib import Path

import numpy as np

from analysis.errors import InputError
from analysis.numerics.arrays import Array, Indices
from analysis.preparation.readings import Readings
from analysis.preparation.sources import Channel, Quantity
from analysis.site.units import find_unit, head_factor, require_unit
from daq.dataset.file_times import Axis, Timed, align
from daq.plan import Plan
from daq.plan.data import DataFile
from daq.readers import Column, Contents, read_file
from daq.readers.choice import WATER, Purpose, choose_column
from daq.readers.contents import skipped
from daq.readers.direction import caution, defies_pump, is_bare_level, may_be_depth
from daq.readers.headings import HEADS, dimension_of
from daq.readers.order import in_order


@dataclass(frozen=True)
class FileChannels:
    channels: tuple[Channel, ...]
    notes: tuple[str, ...]
    _axis: Axis

    @property
    def elapsed(self) -> bool:
        """Whether times count from the start of the test, not from 1970."""
        return self._axis.elapsed

    def clock(self, moment: datetime) -> float:
        """A plan's date and time on the readings' axis. With no zone, it is the files' own."""
        return self._axis.place(moment)


@dataclass(frozen=True)
class _Read:
    name: str
    well: str | None
    file: Timed
    column: Column  # in SI
    rows: Indices
    notes: list[str]
    may_be_depth: bool


def read_files(plan: Plan) -> FileChannels:
    """The readings of every file that a plan names."""
    load = cache(read_file)  # several wells may share a file
    read = []
    for name, purpose, data in _wanted(plan):
        path, well = plan.path.parent / data.file, name if purpose == "water" else None
        contents = load(path, data.hints)
        own = list(contents.notes)
        with _naming(path):
            column = choose_column(contents.columns, purpose, data.column, well)
            own += _on_choice(column, contents, purpose, data)
            column = replace(column, values=_in_si(column, purpose, data, plan, own))
            file = Timed(path, data, contents.times, _measures(column, purpose, data))
        unsure = bool(well) and not data.measures and may_be_depth(column, contents.format)
        read.append(_Read(name, well, file, column, contents.row_numbers, own, unsure))
    notes: list[str] = []
    axis, times = align(plan, [one.file for one in read], notes)
    channels = tuple(_channel(one, time) for one, time in zip(read, times, strict=True))
    for one, channel in zip(read, channels, strict=True):
        if one.may_be_depth:
            _check_direction(one, channel, plan, axis)
    notes += [f"{one.file.path.name}: {note}" for one in read for note in one.notes]
    return FileChannels(channels, tuple(dict.fromkeys(notes)), axis)


def _wanted(plan: Plan) -> Iterator[tuple[str, Purpose, DataFile]]:
    for well in plan.wells:
        if well.data:
            yield well.name, "water", well.data
    if plan.pumping.data:
        yield "flow", "flow", plan.pumping.data
    if plan.barometer.data:
        yield "barometer", "barometer", plan.barometer.data


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _on_choice(column: Column, contents: Contents, purpose: Purpose, data: DataFile) -> list[str]:
    others = ", ".join(f'"{c.name}"' for c in contents.columns if c.secondary and c is not column)
    if purpose != "water" or data.column or not others:
        return []
    return [f'read "{column.name}". Give column to read another: {others}.']


def _check_direction(read: _Read, channel: Channel, plan: Plan, axis: Axis) -> None:
    """A slug moves the water either way, but a pump shows which way a column counts."""
    read.notes.extend(caution(read.column))
    if plan.kind != "pumping":
        return
    start = plan.pumping.start
    if isinstance(start, datetime):
        start = axis.place(start)
    elif start is None and axis.elapsed:
        start = 0.0
    elif start is None and is_bare_level(read.column):
        return  # it may hold the recovery alone
    rate = next((rate for _, rate in plan.steps if rate), 1.0)
    stop = next((time for time, flow in plan.steps if time and not flow), np.inf)
    trace = channel.readings.trace(np.inf)
    if defies_pump(trace.time, trace.value, start, stop, rate):
        raise InputError(
            f'{read.file.path}: "{read.column.heading}" moves against the pump, as depths read '
            'with a tape would. With the file\'s name, give measures = "depth_to_water", or '
            'measures = "level" if it does rise with the water.'
        )


def _measures(column: Column, purpose: Purpose, data: DataFile) -> Quantity:
    if purpose != "water":
        if data.measures:
            raise InputError(f"measures is for a well's file, not the {purpose}'s. Remove it.")
        return purpose
    if data.measures:
        return data.measures
    if column.measures is None or column.measures not in WATER:
        raise InputError(
            f'"{column.heading}" does not say how it follows the water. With the file\'s name, '
            'give measures = "level" (rises with the water), "depth_to_water", "drawdown", '
            '"displacement" or "recovery".'
        )
    return column.measures


def _in_si(column: Column, purpose: Purpose, data: DataFile, plan: Plan, notes: list[str]) -> Array:
    if column.doubt:
        raise InputError(column.doubt)
    unit = data.unit or column.unit or ""
    if not data.unit and dimension_of(unit) not in (
        ("flow", "volume") if purpose == "flow" else HEADS
    ):
        example = {"water": "m", "flow": "L/s", "barometer": "mbar"}[purpose]
        cause = f'is in "{unit}", which is not a unit for it' if unit else "has no unit"
        raise InputError(
            f'"{column.heading}" {cause}. Give one, such as unit = "{example}", '
            "with the file's name, or name another column."
        )
    if dimension_of(column.unit) and find_unit(column.unit or "") != find_unit(unit):
        notes.append(f'"{column.name}" was read in {unit}, as the plan says, not in {column.unit}.')
    if purpose == "flow":
        return column.values * require_unit(unit, "flow", "volume").factor
    return column.values * head_factor(unit, plan.aquifer.water_density)


def _channel(read: _Read, time: Array) -> Channel:
    value, rows = read.column.values, read.rows
    with _naming(read.file.path):
        if (missing := np.isnan(value)).all():
            raise InputError(f'"{read.column.heading}" holds no readings. Name another column.')
        if missing.any():
            read.notes.extend(skipped(rows[missing], f'without a number in "{read.column.name}"'))
            time, value, rows = time[~missing], value[~missing], rows[~missing]
        readings = Readings.of(*in_order(time, value, rows, read.notes))
    measures = read.file.measures
    absolute = read.column.absolute if read.well else None
    counted = dimension_of(read.file.data.unit or read.column.unit) == "volume"
    return Channel(read.name, measures, readings, read.well, absolute=absolute, totalised=counted)

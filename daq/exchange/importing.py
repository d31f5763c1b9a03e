"""Adding a file's readings to a recorded test."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from analysis.arrays import Mask
from analysis.display import duration, quantity, shown_unit
from analysis.errors import InputError
from analysis.preparation.sources import Channel
from analysis.record import Trace
from analysis.units import parse_quantity
from daq.exchange.datum import MEETS_WITHIN, compare
from daq.exchange.gaps import in_gaps
from daq.exchange.incoming import contents_of, data_table, moment, read_incoming
from daq.exchange.streaming import si_unit, single_readings
from daq.exchange.targets import Target, all_targets, inferred_target, named_target
from daq.field_test import FieldTest, open_test
from daq.store import Event, Heartbeat, is_database
from daq.store.imports import Import, add_import, imports_in_use, withdraw_imports
from daq.stored_files import describe_import, planned_files

_DIMENSIONS = {"m": "length", "m3/s": "flow", "m3": "volume"}
_CLOCK_CURE = "Check its clock, and give --time-zone, --date-order or --clock-offset."


@dataclass(frozen=True)
class Request:
    file: Path
    sensor: str | None = None
    well: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)  # as in a plan's `data` table
    offset: str | None = None  # a quantity, added to the file's values
    absolute: bool | None = None
    since: float | None = None  # these two count from the test's start
    until: float | None = None


def import_file(database: Path, request: Request, *, dry_run: bool = False) -> list[str]:
    """Add the readings that the test lacks, and say what was done and what was assumed."""
    with _open(database) as test:
        assert test.store and test.stored
        target, imports = _target(test, request), test.stored.imports
        data = data_table(
            request.file, request.settings, planned_files(test.plan).get(target.place)
        )
        span, zero = _recorded_span(test), test.zero()
        start = span[0] if zero is None else zero
        notes: list[str] = []
        channel, whole = read_incoming(test.plan, target, data, start, zero is not None, notes)
        file = whole[_wanted(whole, request, start)]
        try:
            _require_near(whole, span)
            held = target.channel if target.channel and target.channel.readings else None
            reasons = {"outside --from and --until": len(whole) - len(file)}
            new = _lacking(test, held, file, reasons)
            if new.any():
                source = _describe(request, target, channel, held, int(new.sum()))
                if held:
                    notes += _check_datum(test, request, source, held, channel, file, new)
        except InputError as error:
            raise InputError(" ".join([f"{request.file}: {error}", *notes])) from None

        added = file[new]
        lines = [f'{"Would add" if dry_run else "Added"} {_count(len(added))} to "{target.name}".']
        lines += [f"Passed over {_count(count)} {why}." for why, count in reasons.items() if count]
        if not len(added):
            return [*lines, *notes]
        first, last = added.time[[0, -1]].tolist()
        lines[0] = f"{lines[0][:-1]}, from {moment(first)} to {moment(last)}."
        if not dry_run:
            text = " ".join([describe_import(source, test.plan), *notes])
            event = Event(first, "import", target.name, source.shift, last, text, by_operator=True)
            rows = zip(map(float, added.time), map(float, added.value), strict=True)
            add_import(test.store, source, rows, event, imports)
        return [*lines, *notes, *_beyond(added, span)]


def undo_import(database: Path, request: Request) -> list[str]:
    """Stop using what was imported from a file of this name."""
    with _open(database) as test:
        assert test.store
        imports = imports_in_use(test.store)
        chosen = [
            one
            for one in imports
            if one.file == request.file.name
            and request.sensor in (None, one.sensor, one.measures)
            and request.well in (None, one.well)
        ]
        if not chosen:
            held = ", ".join(f'{one.file} for "{one.sensor}"' for one in imports) or "none"
            raise InputError(
                f"{database} has no such import from {request.file.name}. It has: {held}."
            )
        lines = [f'Withdrew {_count(o.rows)} of {o.file} from "{o.sensor}".' for o in chosen]
        time = _recorded_span(test)[1]
        events = [
            Event(time, "import-undone", one.sensor, text=line, by_operator=True)
            for one, line in zip(chosen, lines, strict=True)
        ]
        withdraw_imports(test.store, chosen, events)
        return lines


def _open(database: Path) -> FieldTest:
    if not is_database(database):
        cause = "is not a recorded test" if database.exists() else "does not exist"
        raise InputError(
            f"{database} {cause}. Name the recorder's .db file first, and then the data file. "
            'A plan takes a file by data = "…".'
        )
    return open_test(database)


def _target(test: FieldTest, request: Request) -> Target:
    targets = all_targets(test.plan, test.sources().channels)
    data = data_table(request.file, request.settings, None)
    try:
        named = named_target(test.plan, targets, request.sensor, request.well)
    except InputError as error:
        raise InputError(f"{test.path}: {error}") from None
    return named or inferred_target(test.plan, targets, request.file, lambda: contents_of(data))


def _recorded_span(test: FieldTest) -> tuple[float, float]:
    assert test.store
    times = [event.time for event in test.store.events()]
    for channel in test.sources().channels:
        if channel.readings:  # its trace, unlike its span, leaves out what a broker had retained
            times += channel.readings.trace(channel.readings.last).time[[0, -1]].tolist()
    if beat := Heartbeat.committed(test.store):
        times.append(beat.time)
    if not times:
        raise InputError(
            f'{test.path} holds no recording yet. Record first, or give a plan data = "…".'
        )
    return min(times), max(times)


def _wanted(file: Trace, request: Request, start: float) -> Mask:
    since = -np.inf if request.since is None else request.since
    until = np.inf if request.until is None else request.until
    return (file.time >= start + since) & (file.time <= start + until)


def _require_near(file: Trace, span: tuple[float, float]) -> None:
    if file.time[0] > span[1] + MEETS_WITHIN or file.time[-1] < span[0] - MEETS_WITHIN:
        raise InputError(
            f"it runs from {moment(file.time[0])} to {moment(file.time[-1])}, but the test from "
            f"{moment(span[0])} to {moment(span[1])}. {_CLOCK_CURE}"
        )


def _lacking(test: FieldTest, held: Channel | None, file: Trace, reasons: dict[str, int]) -> Mask:
    """Which readings the test has no instrument for. The others are counted in `reasons`."""
    assert test.store and test.stored
    new = np.ones(len(file), bool)
    if not len(file):
        return new
    beat = Heartbeat.read(test.store)
    if beat and beat.alive and file.time[-1] > beat.now() + MEETS_WITHIN:
        raise InputError(f"it runs on to {moment(file.time[-1])}, which is to come. {_CLOCK_CURE}")
    if held is None:
        return new
    # Each instrument is judged by its own pace, so that a filled gap makes no new ones.
    for one in test.stored.imports:
        if one.sensor == held.name:
            new &= in_gaps(test.stored.imported(one, -np.inf, np.inf)[0], file.time)
    if held.live:
        new &= in_gaps(test.stored.recorded(held.name, -np.inf, np.inf)[0], file.time)
    reasons["at times that the test has readings for"] = int((~new).sum())
    if held.live and beat and beat.alive:
        # A broker may yet deliver what is missing. A serial instrument in fault will not.
        queued = any(s.name == held.name and s.broker for s in test.plan.sensors)
        settled = beat.time if held.name in beat.faults and not queued else held.readings.last
        late = new & (file.time > settled)
        reasons["that the running recorder may still receive"] = int(late.sum())
        new &= ~late
    return new


def _describe(
    request: Request, target: Target, channel: Channel, held: Channel | None, rows: int
) -> Import:
    terms, unit = held or channel, si_unit(channel)
    if si_unit(terms) != unit:
        kinds = ("rates", "a running volume")
        raise InputError(
            f'it holds {kinds[channel.totalised]}, but "{target.name}" '
            f"{kinds[terms.totalised]}. Name another --column."
        )
    try:
        shift = 0.0 if request.offset is None else parse_quantity(request.offset, _DIMENSIONS[unit])
    except InputError as error:
        raise InputError(f"--offset: {error}") from None
    stated = terms.absolute if held or request.absolute is None else request.absolute
    return Import(
        request.file.name,
        target.name,
        target.well,
        terms.measures,
        unit,
        stated,
        fills=terms.live,
        sign=terms.upward * channel.upward,
        shift=shift,
        rows=rows,
    )


def _check_datum(
    test: FieldTest,
    request: Request,
    source: Import,
    held: Channel,
    channel: Channel,
    file: Trace,
    new: Mask,
) -> list[str]:
    """Refuse readings that would put a step in the record; otherwise say how well they agree."""

    def shown(value: float) -> str:
        return quantity(max(abs(value), 1e-4 * (source.unit == "m")), source.unit, test.setup.units)

    converted = Trace.of(file.time, source.sign * file.value + source.shift)
    found = compare(single_readings(held), converted, new, source.unit)
    sensor, stated = f'"{held.name}"', request.offset is not None
    notes = []
    if held.measures != channel.measures:
        notes.append(f"The file holds {channel.measures}, and {sensor} {held.measures}.")
    if found is None:
        if not stated:
            raise InputError(
                f"it neither overlaps nor meets the readings of {sensor}, so their datums cannot "
                f'be compared. Give what to add to its values, even --offset "0 {source.unit}".'
            )
        return [*notes, f"It could not be compared with {sensor}; the offset is taken on trust."]
    if found.wander:
        raise InputError(
            f"it does not follow {sensor}: where they overlap, their difference varies by "
            f"{shown(found.wander)}. Check the well and --measures. {_CLOCK_CURE} Compensate an "
            "absolute logger first, and leave out time in air by --from and --until."
        )
    where = f"over {_count(found.overlap)}" if found.overlap else "where they meet"
    if abs(source.shift + found.difference) > 5 and source.unit == "m" and channel.absolute:
        notes.append(
            "The file is absolute. If the sensor is vented, no offset takes the weather out: each "
            "hPa of change reads as 1 cm. A compensated file is better."
        )
    if abs(found.difference) <= found.allowed:
        return [*notes, f"It agrees with {sensor} to {shown(found.difference)} {where}."]
    if stated and not found.overlap:
        return [*notes, f"With that offset it is {shown(found.difference)} from {sensor} {where}."]
    symbol, factor = shown_unit(source.unit, test.setup.units)
    offset = f"{(source.shift + found.difference) / factor:.4f} {symbol.replace('³', '3')}"
    cause = f"it reads {shown(found.difference)} {'below' if found.difference > 0 else 'above'}"
    cure = f'If only its datum differs, give --offset "{offset}".'
    raise InputError(" ".join([f"{cause} {sensor} {where}.", *notes, cure]))


def _beyond(added: Trace, span: tuple[float, float]) -> list[str]:
    """A logger's memory often holds its way into the well and out again."""
    lines = []
    if (early := span[0] - added.time[0]) > 60:
        lines.append(f"The file begins {duration(early)} before the recording, as baseline.")
    if (late := added.time[-1] - span[1]) > 60:
        lines.append(
            f"The file ends {duration(late)} after the recording, and the test now runs on to "
            "then, with no further change of rate."
        )
    if lines:
        lines.append("To leave that out, --undo the import and repeat it with --from or --until.")
    return lines


def _count(readings: int) -> str:
    return f"{readings} reading{'s' * (readings != 1)}"

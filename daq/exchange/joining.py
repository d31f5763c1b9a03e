"""Putting a file's readings in a sensor's terms, and refusing those that would not join up."""

from analysis.errors import InputError
from analysis.numerics.arrays import Mask
from analysis.preparation.record import Trace
from analysis.preparation.sources import Channel
from analysis.results.words import quantity, shown_unit
from analysis.site.units import parse_quantity
from daq.dataset.field_test import FieldTest
from daq.exchange.datum import compare
from daq.exchange.request import Request
from daq.exchange.streaming import si_unit, single_readings
from daq.exchange.targets import Target
from daq.exchange.wording import CLOCK_CURE, counted
from daq.store.imports import Import

_DIMENSIONS = {"m": "length", "m3/s": "flow", "m3": "volume"}


def import_terms(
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


def check_datum(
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
            f"{shown(found.wander)}. Check the well and --measures. {CLOCK_CURE} Compensate an "
            "absolute logger first, and leave out time in air by --from and --until."
        )
    where = f"over {counted(found.overlap)}" if found.overlap else "where they meet"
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

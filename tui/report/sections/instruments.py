"""What took the readings."""

from daq.plan.report import InstrumentKeys
from tui.report.blocks import Blocks, Grid, Missing, Row, Text
from tui.report.subject import Subject

_KEYS = {
    "maker": "Maker",
    "model": "Model",
    "serial_number": "Serial number",
    "specification": "Specification",
    "calibrated": "Last calibrated",
}


def instruments(subject: Subject) -> Blocks:
    plan = subject.test.plan
    listed: list[tuple[str, str | None, InstrumentKeys]] = [
        *((one.name, one.well, one) for one in plan.sensors),
        *((one.name, one.well, one) for one in plan.report.instruments),
    ]
    names = {name for name, _, _ in listed}
    wells = {one.well for one in plan.report.instruments if one.well}
    # Readings that the plan gives no instrument for still came from one.
    listed += [
        (channel.name, channel.well, InstrumentKeys())
        for channel in subject.sources.channels
        if channel.name not in names and channel.well not in wells
    ]
    rows: list[Row] = [
        (name, well or "–", *(getattr(one, key).strip() or Missing() for key in _KEYS))
        for name, well, one in listed
    ]
    yield Grid(("Instrument", "Well", *_KEYS.values()), rows)
    if any(Missing() in row for row in rows):
        yield Text("The standards ask for each of these; the plan does not give them all.", "aside")

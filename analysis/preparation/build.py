"""From sources to the record of either kind of test."""

from dataclasses import replace

import numpy as np

from analysis.preparation.pumping import pumping_record
from analysis.preparation.record import Record
from analysis.preparation.slug import slug_record
from analysis.preparation.sources import Channel, Sources
from analysis.results import Check
from analysis.results.words import duration
from analysis.site.setup import Setup


def build_record(sources: Sources, setup: Setup, until: float) -> Record:
    """The test as it stood at a time on the readings' clock. No later reading has a say."""
    build = pumping_record if setup.kind == "pumping" else slug_record
    record = build(sources, setup, until)
    record = replace(
        record,
        corrections=(*sources.notes, *record.corrections),
        warnings=(*sources.warnings, *record.warnings),
    )
    live = [channel for channel in sources.channels if channel.live]
    if record.zero is None or not live:
        return record
    silences = [text for channel in live if (text := _silence(channel, record.zero, until))]
    fresh = Check(
        "fresh-readings",
        not silences,
        "; ".join(silences) or "every sensor is reporting",
        curable=True,
    )
    return replace(record, checks=(*record.checks, fresh))


def _silence(channel: Channel, zero: float, until: float) -> str:
    times = channel.readings.recent(until, blocks=4).time
    if not len(times):
        return f"{channel.name} has given no reading"
    usual = float(np.median(np.diff(times[-6:]))) if len(times) > 1 else 300.0
    age = until - times[-1]
    # Readings by hand thin out as the test goes on, by steps of up to five times.
    least = max(300, (times[-1] - zero) / 2) if channel.by_hand else 60
    return (
        f"{channel.name} has been silent for {duration(age)}" if age > max(5 * usual, least) else ""
    )

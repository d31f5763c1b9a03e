"""The one function that assesses a test."""

from analysis.assessment.pumping import assess_pumping
from analysis.assessment.slugs import assess_slugs
from analysis.preparation.record import Record
from analysis.results import Advice, Assessment
from analysis.site.setup import Setup


def assess(record: Record, setup: Setup) -> Assessment:
    """Fit the record, and say whether the test may stop."""
    blank = Assessment(
        record.phase,
        record.elapsed,
        Advice("wait" if record.zero is None else "continue", record.waiting_for),
        checks=record.checks,
        warnings=record.warnings,
        corrections=record.corrections,
        events=() if setup.kind == "slug" else None,
    )
    if record.slugs:
        return assess_slugs(blank, record.slugs, setup)
    return assess_pumping(blank, record, setup) if record.series else blank

"""The tables of an export. Their rows are made as they are written."""

import math
from collections.abc import Iterator
from heapq import merge

from analysis.preparation.sources import Mark
from analysis.results import Assessment, SlugResult
from daq.dataset.sources import is_mark
from daq.exchange.corrected import corrected_wells
from daq.exchange.findings import Findings
from daq.exchange.sheets import Cell, Row, Sheet
from daq.exchange.streaming import in_pieces, si_unit
from daq.store.imports import Import, imported_readings, imports_in_use

_Timed = tuple[float, Row]


def tables(findings: Findings) -> list[Sheet]:
    """The raw readings come first."""
    slugs = findings.test.plan.kind == "slug"
    slug, change = (("slug",), "displacement_m") if slugs else ((), "drawdown_m")

    def timed(name: str, headings: str, rows: Iterator[_Timed], *more: str) -> Sheet:
        return _timed(findings, name, (*headings.split(), *more), rows)

    estimates = "method", "parameter", "value", "low", "high", "unit", "status"
    curves = "well", "elapsed_s", change, "fitted_m", "used_in_fit"
    rates = [] if slugs else [timed("rates", "rate_m3_per_s", _rates(findings))]
    return [
        timed("readings", "sensor well measures value unit fault file offset", _raw(findings)),
        timed("corrected", "well measures corrected_m", _corrected(findings), *slug, change),
        *rates,
        timed("events", "kind subject value_si duration_s text", _events(findings)),
        Sheet("estimates", (*slug, *estimates), _estimates(findings.assessment)),
        Sheet("curves", (*slug, *curves), _curves(findings.assessment)),
        Sheet("notes", ("kind", "name", "text"), _notes(findings)),
    ]


def _timed(
    findings: Findings, name: str, headings: tuple[str, ...], rows: Iterator[_Timed]
) -> Sheet:
    zero, dated = findings.record.zero, findings.is_dated
    if zero is None and not dated:
        zero = 0.0

    def times(time: float) -> Row:
        elapsed = None if zero is None else round(time - zero, 6)
        return (findings.date(time), elapsed) if dated else (elapsed,)

    clock = ("time_utc" if findings.test.store else "time",) if dated else ()
    return Sheet(name, (*clock, "elapsed_s", *headings), ((*times(t), *row) for t, row in rows))


def _raw(findings: Findings) -> Iterator[_Timed]:
    store = findings.test.store
    if store:
        imports = imports_in_use(store)
        for name in dict.fromkeys([*store.sensors(), *(one.sensor for one in imports)]):
            files = [_imported(findings, one) for one in imports if one.sensor == name]
            yield from merge(_recorded(findings, name), *files, key=lambda row: row[0])
    for channel in findings.sources.channels:
        if channel.by_hand or not store:
            about, unit = (channel.name, channel.well, channel.measures), si_unit(channel)
            for piece in in_pieces(channel):
                for time, value in zip(piece.time.tolist(), piece.value.tolist(), strict=True):
                    yield time, (*about, _tidy(value), unit, None, None, None)


def _recorded(findings: Findings, name: str) -> Iterator[_Timed]:
    assert findings.test.store
    sensor = next((one for one in findings.test.plan.sensors if one.name == name), None)
    about = (name, sensor.well, sensor.quantity) if sensor else (name, None, None)
    for _, time, value, unit, fault in findings.test.store.readings(name):
        yield time, (*about, value, unit, fault, None, None)


def _imported(findings: Findings, one: Import) -> Iterator[_Timed]:
    assert findings.test.store
    about = (one.sensor, one.well, one.measures)
    for time, value in imported_readings(findings.test.store, one):
        yield time, (*about, _tidy(one.sign * value), one.unit, None, one.file, one.shift)


def _tidy(value: float) -> float:
    """Without the last digits that a change of unit leaves."""
    return float(f"{value:.12g}")


def _corrected(findings: Findings) -> Iterator[_Timed]:
    slugs = findings.test.plan.kind == "slug"
    for one in corrected_wells(findings):
        columns = (map(float, column) for column in (one.time, one.value, one.change, one.slug))
        about = (one.channel.well, one.channel.measures)
        for time, value, change, slug in zip(*columns, strict=True):
            number = ((None if math.isnan(slug) else int(slug)),) if slugs else ()
            yield time, (*about, round(value, 6), *number, round(change, 6))


def _rates(findings: Findings) -> Iterator[_Timed]:
    if schedule := findings.record.schedule:
        for time, rate in zip(schedule.times.tolist(), schedule.rates.tolist(), strict=True):
            yield findings.origin + time, (_tidy(rate),)


def _events(findings: Findings) -> Iterator[_Timed]:
    def row(time: float, end: float | None, *cells: Cell, text: str) -> _Timed:
        return time, (*cells, None if end is None else round(end - time, 6), text)

    record = findings.record
    # Until the pump has started, the plan's elapsed times have no place.
    placed = record.zero is not None or findings.test.plan.kind == "slug"
    sources = findings.sources.anchored(findings.origin) if placed else findings.sources
    marks: list[Mark] = [mark for mark in sources.marks if not mark.from_start]
    rows = [row(m.time, m.end, m.kind, m.well, m.value, text=m.text) for m in marks]
    for e in findings.test.events():
        if not is_mark(e):
            rows.append(row(e.time, e.until, e.kind, e.subject, e.value, text=e.text))
    for number, slug in enumerate(record.slugs, 1):
        start = findings.origin + slug.start
        cells = "slug-found", slug.series[0].well, slug.displacement
        rows.append(row(start, start + slug.duration, *cells, text=f"slug {number}"))
    return iter(sorted(rows, key=lambda row: row[0]))


def _fits(assessment: Assessment) -> list[tuple[Row, Assessment | SlugResult]]:
    if assessment.events is None:
        return [((), assessment)]
    return [((number,), event) for number, event in enumerate(assessment.events, 1)]


def _estimates(assessment: Assessment) -> Iterator[Row]:
    together = [(("geometric mean",), assessment)] if assessment.series else []
    for slug, fit in (*_fits(assessment), *together):
        for name, one in fit.parameters.items():
            yield (*slug, fit.method, name, one.value, one.low, one.high, one.unit, one.status)


def _curves(assessment: Assessment) -> Iterator[Row]:
    for slug, fit in _fits(assessment):
        for curve in fit.curves:
            for k, time in enumerate(curve.time.tolist()):
                fitted = None if curve.fitted is None else round(float(curve.fitted[k]), 6)
                values = round(time, 6), round(float(curve.observed[k]), 6), fitted
                yield (*slug, curve.well, *values, "yes" if curve.used[k] else "no")


def _notes(findings: Findings) -> Iterator[Row]:
    assessment = findings.assessment
    yield "test", findings.test.plan.kind, findings.test.plan.name
    yield "method", assessment.method, assessment.explanation
    yield "advice", assessment.advice.state, assessment.advice.reason
    for slug, fit in _fits(assessment):
        for check in fit.checks:
            name = f"slug {slug[0]}: {check.name}" if slug else check.name
            yield "check passed" if check.passed else "check failed", name, check.detail
    yield from (("warning", None, text) for text in assessment.warnings)
    yield from (("correction", None, text) for text in assessment.corrections)

"""Time-drawdown and rate files for AQTESOLV and TTim: two columns of plain numbers each."""

import math
from dataclasses import dataclass

from analysis.errors import InputError
from analysis.numerics.arrays import Array
from analysis.preparation.record import Series
from analysis.site.units import require_unit
from daq.exchange.findings import Findings
from daq.exchange.names import file_stems


@dataclass(frozen=True)
class _Style:
    time: str
    length: str
    rate: str
    separator: str
    as_head: bool  # whether a fall of the level is negative
    headed: bool


def _style(program: str, findings: Findings) -> _Style:
    if program == "ttim":  # it takes any consistent units, and days and metres are its custom
        return _Style("d", "m", "m3/d", " ", as_head=True, headed=True)
    plan = findings.test.plan
    length, rate = ("ft", "gal/min") if findings.test.setup.units == "us" else ("m", "m3/d")
    time = "s" if plan.kind == "slug" else "min"
    return _Style(time, length, rate, ",", as_head=False, headed=False)


class _Files:
    """The texts by file name, and a guide to them, since the numbers carry no units."""

    def __init__(self, style: _Style) -> None:
        self.style = style
        self.texts: dict[str, str] = {}
        self.guide: list[str] = []

    def add(
        self, stem: str, about: str, time: Array, value: Array, meaning: str, unit: str
    ) -> None:
        style = self.style
        columns = f"time ({style.time}), {meaning} ({unit})"
        rows = zip(time / _size(style.time), value / _size(unit) + 0.0, strict=True)
        lines = [f"# {columns}"] if style.headed else []
        lines += [f"{t:.10f}{style.separator}{v:.6f}" for t, v in rows]
        self.texts[f"{stem}.txt"] = "\n".join(lines) + "\n"
        self.guide += [f"{stem}.txt", f"  {about}", f"  Columns: {columns}"]

    def length(self, metres: float) -> str:
        return f"{metres / _size(self.style.length):.6g} {self.style.length}"


def _size(unit: str) -> float:
    return require_unit(unit, "time", "length", "flow").factor


def program_files(findings: Findings, program: str) -> dict[str, str]:
    """Each file's text by its name. The points are those that the assessment fits."""
    record, plan = findings.record, findings.test.plan
    if not record.series and not record.slugs:
        raise InputError(
            f"{findings.test.path} has no drawdown or displacement to export. "
            f"{findings.assessment.advice.reason} A .csv or .xlsx export holds the raw readings."
        )
    files = _Files(_style(program, findings))
    names = [well.name for well in plan.wells]
    stems = dict(zip(names, file_stems(names), strict=True))
    for series in record.series:
        _add_drawdown(files, stems[series.well], _about(files, findings, series.well), series)
    if schedule := record.schedule:
        about = "Each rate holds from its time until the next. Extraction is positive."
        files.add("rates", about, schedule.times, schedule.rates, "rate", files.style.rate)
    for number, slug in enumerate(record.slugs, 1):
        # AQTESOLV takes a slug's displacement as positive, whichever way the level went.
        sign = 1.0 if files.style.as_head else math.copysign(1.0, slug.displacement)
        meaning = "head change" if files.style.as_head else "displacement"
        size = f"Slug {number}, first displacement {files.length(sign * slug.displacement)}."
        if files.style.as_head and (radius := plan.control.casing_radius):
            size += f" Volume taken out: {-math.pi * radius**2 * slug.displacement:.6g} m3."
        for series in slug.series:
            one = series[series.time > 0]
            stem, about = f"{stems[one.well]}-slug-{number}", _about(files, findings, one.well)
            files.add(
                stem, f"{about} {size}", one.time, sign * one.value, meaning, files.style.length
            )
    head = [plan.name]
    if plan.aquifer.thickness:
        head.append(f"Aquifer thickness: {files.length(plan.aquifer.thickness)}")
    remarks = [*findings.assessment.warnings, *findings.assessment.corrections]
    guide = "\n".join([*head, "", *files.guide, "", *remarks]).rstrip() + "\n"
    return files.texts | {"README.txt": guide}


def _add_drawdown(files: _Files, stem: str, about: str, series: Series) -> None:
    unit = files.style.length
    if series.relative_to is not None:
        about += " Only its recovery was read, so this is not a drawdown."
        time, meaning = series.time - series.relative_to, "rise since the pump stopped"
        files.add(
            f"{stem}-recovery",
            f"{about} Time counts from the stop.",
            time,
            -series.value,
            meaning,
            unit,
        )
    elif files.style.as_head:
        files.add(stem, about, series.time, -series.value, "head change", unit)
    else:
        files.add(stem, about, series.time, series.value, "drawdown", unit)


def _about(files: _Files, findings: Findings, name: str) -> str:
    well = findings.test.setup.site.well(name)
    sizes = {
        "distance": well.distance,
        "screen radius": well.screen_radius,
        "casing radius": well.casing_radius,
    }
    parts = [f'{"Control" if well.control else "Observation"} well "{name}"']
    parts += [f"{what} {files.length(size)}" for what, size in sizes.items() if size]
    if well.position and not well.control:
        parts.append(f"x {files.length(well.position[0])}, y {files.length(well.position[1])}")
    if well.screen:
        parts.append(f"screen {files.length(well.screen[0])} to {files.length(well.screen[1])}")
    return ", ".join(parts) + "."

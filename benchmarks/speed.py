"""Headwatch beside TTim, and against itself as a test grows. Run: python -m benchmarks.speed FOLDER

Times are of the processor, the best of a few runs after one to warm up.
"""

import argparse
import io
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np

from analysis.assessment import assess
from analysis.hydraulics.stresses import Schedule
from analysis.hydraulics.wellbore import CASING
from analysis.inference.growing import fit_plainly
from analysis.inference.pumping_problem import PumpingProblem
from analysis.methods.pumping.choice import composed, select
from analysis.numerics.arrays import Array
from analysis.preparation.build import build_record
from analysis.preparation.readings import Readings
from analysis.preparation.record import Series
from analysis.preparation.sources import Channel, Sources
from analysis.site.setup import Composition, FitSettings, Setup
from benchmarks import parts, ttim_fits, ttim_wells
from benchmarks.cases import plain_fit
from benchmarks.tables import print_table
from daq.dataset.field_test import FieldTest, open_test
from daq.plan import parse_plan
from daq.store import Event, Reading, Store
from simulators.plans import bare_tables, plan_text
from simulators.scenarios import find_plan
from simulators.synthetic import SyntheticWorld, synthetic_world
from tui.cli import main as headwatch

DAY = 86400.0
_WELLS = ("P30", "P90")
_PUBLISHED = {
    "oude-korendijk": "theis",
    "dalem": "hantush-jacob",
    "dawsonville-slug": "cooper-bredehoeft-papadopulos",
    "ione": "neuman",
}
_WHOLE = ("oude-korendijk", "bh26-constant", "hardinxveld", "cr-229-step", "nevada-two-well")
Outcome = TypeVar("Outcome")
Row = list[str]


def timed(job: Callable[[], Outcome], runs: int = 5) -> tuple[float, Outcome]:
    outcome, times = job(), []
    for _ in range(runs):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times), outcome


def _seconds(value: float) -> str:
    return f"{1000 * value:.3g} ms" if value < 1 else f"{value:.3g} s"


def _fit(sources: Sources, setup: Setup, method: str) -> dict[str, float]:
    """From the raw readings to the estimates, with no starting values."""
    span = sources.span()
    assert span
    setup = replace(setup, fit=setup.fit.by_method(method))
    return plain_fit(setup, build_record(sources, setup, span[1])).values


def _published(folder: Path, name: str) -> FieldTest:
    return open_test(next(folder.glob(f"**/{name}/plan.toml")))


def _world() -> SyntheticWorld:
    return synthetic_world(find_plan("confined"))


def _readings(days: float, interval: float) -> dict[str, tuple[Array, Array]]:
    world, time = _world(), np.arange(-600, days * DAY + 1, interval)
    return {well: (time, world.levels(well, time)) for well in _WELLS}


def _sources(readings: dict[str, tuple[Array, Array]]) -> Sources:
    channels = (Channel(well, "level", Readings.of(*pair), well) for well, pair in readings.items())
    return Sources(tuple(channels), elapsed_clock=True, steps=_world().plan.steps)


def fits(folder: Path, theirs: dict[str, float]) -> Iterator[Row]:
    def row(
        name: str,
        ours: Callable[[], dict[str, float]],
        other: Callable[[], dict[str, float]],
        target: int,
    ) -> Row:
        (mine, found), (theirs[name], known) = timed(ours), timed(other, runs=2)
        apart = {key: abs(found[key] / value - 1) for key, value in known.items() if key in found}
        worst = max(apart, key=lambda key: apart[key])
        agreement = (
            f"T {100 * apart['transmissivity']:.2f} %; {worst.replace('_', ' ')} "
            f"{100 * apart[worst]:.2f} %"
        )
        return [
            name,
            _seconds(mine),
            _seconds(theirs[name]),
            f"{theirs[name] / mine:.0f}",
            str(target),
            agreement,
        ]

    for name, method in _PUBLISHED.items():
        test = _published(folder, name)
        sources, setup, record = test.sources(), test.plan.setup, test.record_at(1e7)
        yield row(
            name,
            lambda s=sources, p=setup, m=method: _fit(s, p, m),
            lambda r=record, p=setup, m=method: ttim_fits.FITS[m](r, p),
            20,
        )

    readings, setup = _readings(1, 1.0), _world().plan.setup
    raw = tuple(
        Series(t[t > 0], v[t <= 0].mean() - v[t > 0], np.ones(86400), well)
        for well, (t, v) in readings.items()
    )
    record = replace(build_record(_sources(readings), setup, DAY), series=raw)
    ours = lambda: _fit(_sources(readings), setup, "theis")  # noqa: E731
    yield row("172,800 readings", ours, lambda: ttim_fits.theis(record, setup), 100)

    steps, times = ((0.0, 0.01),), np.geomspace(10, DAY, 40)
    for aquifer, curve, fit, own in (
        ("leaky", ttim_wells.leaky, ttim_wells.fit_leaky, parts.LEAKY),
        (
            "double-porosity",
            ttim_wells.double_porosity,
            ttim_wells.fit_double_porosity,
            parts.BLOCKS,
        ),
    ):
        clean = curve(times, steps, parts.BORE, [(parts.AWAY, 0.0)], **parts.GROUND, **own)
        levels = clean + np.random.default_rng(0).normal(0, 0.002, clean.shape)
        series = [
            Series(times, one, np.ones(len(times)), name)
            for name, one in zip(("PW", "OW"), levels, strict=True)
        ]
        asked = Composition(aquifer, (), ("storage", "skin"))
        setup = replace(parts.SETUP, fit=FitSettings(model=asked))
        problem = partial(PumpingProblem, setup, series, Schedule.of(*steps))
        other = partial(fit, steps, parts.BORE, (times, levels[0]), (times, levels[1]), parts.AWAY)
        yield row(
            f"{aquifer}, storage and skin: least squares", partial(_plain, problem), other, 20
        )
        yield row(f"{aquifer}, storage and skin: weighted", partial(_weighted, problem), other, 20)


def _plain(pose: Callable[[], PumpingProblem]) -> dict[str, float]:
    """The same sum of squares as TTim's, with the casing's radius free as it is there."""
    problem = pose()
    assert problem.setup.fit.model
    model = composed(problem.setup.fit.model)[0].adding(CASING)
    return fit_plainly(model, problem)[0].reported


def _weighted(pose: Callable[[], PumpingProblem]) -> dict[str, float]:
    """What `[fit] model` does: it also learns the noise, and tries each refinement."""
    return select(pose()).best.reported


def _recorded(path: Path, days: float, interval: float) -> FieldTest:
    tables = bare_tables(_world().plan)
    tables["sensors"] = [
        {"name": well, "well": well, "broker": "mqtt://127.0.0.1", "topic": well, "unit": "m"}
        for well in _WELLS
    ]
    with Store(path, create=True) as store:
        store.save_plan(parse_plan(plan_text(tables)), 0)
        store.write(events=[Event(1e9, "pump-on", by_operator=True)])
        for well, (times, values) in _readings(days, interval).items():
            store.write(
                Reading(well, 1e9 + t, v, "m")
                for t, v in zip(times.tolist(), values.tolist(), strict=True)
            )
    return open_test(path)


def _update(test: FieldTest) -> float:
    """A live update: a new reading from each sensor, then the whole assessment."""
    store, span = test.store, test.span()
    assert store and span
    now = span[1]

    def update() -> None:
        nonlocal now
        now += 1
        latest = [store.latest(well) for well in _WELLS]
        store.write(reading._replace(time=now) for reading in latest if reading)
        test.assess_at(now)

    return timed(update, runs=7)[0]


def _resident(path: Path) -> float:
    command = [sys.executable, "-m", "benchmarks.attached", str(path)]
    return float(subprocess.run(command, capture_output=True, check=True).stdout)


def _replay(folder: Path, days: int) -> float:
    tables = bare_tables(_world().plan)
    for well, pair in _readings(days, 10.0).items():
        name = f"{well}-{days}.csv"
        np.savetxt(
            folder / name, np.column_stack(pair), "%.0f,%.4f", header="time_s,level_m", comments=""
        )
        next(table for table in tables["wells"] if table["name"] == well)["data"] = name
    plan = folder / f"{days}.toml"
    plan.write_text(plan_text(tables), encoding="utf-8")

    def replay() -> None:
        with redirect_stdout(io.StringIO()), suppress(SystemExit):
            headwatch(["replay", str(plan), "--json"])

    return timed(replay, runs=1)[0]


def updates(folder: Path, scratch: Path, theirs: dict[str, float]) -> Iterator[Row]:
    def row(
        what: str, ours: float, other: float, target: str, show: Callable[[float], str] = _seconds
    ) -> Row:
        return [what, show(ours), show(other), f"{ours / other:.2f}", target]

    sizes = {"day": (1, 1.0), "ten": (10, 1.0), "fast": (1, 0.1)}
    tests = [_recorded(scratch / f"{name}.db", *size) for name, size in sizes.items()]
    # By turns, so that a passing slowness of the machine falls on all alike.
    day, ten, faster = np.min(
        [[_update(test) for test in tests] for _ in range(3)], axis=0
    ).tolist()
    yield row(
        "Two-well update, against TTim on oude-korendijk", day, theirs["oude-korendijk"], "under 1"
    )
    for name in _WHOLE:
        test = _published(folder, name)
        sources, setup = test.sources(), replace(test.plan.setup, fit=FitSettings())
        span = sources.span()
        assert span
        whole = timed(lambda s=sources, p=setup, t=span[1]: assess(build_record(s, p, t), p))[0]
        yield row(f"Update of {name}, against the same", whole, theirs["oude-korendijk"], "under 1")
    cape = _published(folder, "cape-cod")
    setup = replace(cape.plan.setup, fit=FitSettings())
    whole = timed(lambda: assess(cape.record_at(4400 * 60.0), setup), runs=2)[0]
    yield row("Update of all of cape-cod, against TTim on ione", whole, theirs["ione"], "under 1")
    yield row("Update on day ten, against day one", ten, day, "1.2")
    yield row("Update at ten readings a second, against one", faster, day, "1.2")
    held = (_resident(scratch / f"{name}.db") for name in ("ten", "day"))
    yield row(
        "Dashboard's memory on day ten, against day one", *held, "1", lambda size: f"{size:.0f} MB"
    )
    yield row("Replay of 30 days, against 3", _replay(scratch, 30), _replay(scratch, 3), "2")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds, at any depth, a folder for each test")
    folder, theirs = parser.parse_args().folder, {}
    heading = ["Data", "Headwatch", "TTim", "Times as fast", "Target", "Estimates differ by"]
    print_table("One fit", heading, list(fits(folder, theirs)))
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        rows = list(updates(folder, Path(scratch), theirs))
    print_table("Updates", ["Measure", "This", "That", "Ratio", "Target"], rows)


if __name__ == "__main__":
    main()

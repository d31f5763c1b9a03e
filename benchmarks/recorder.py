"""The recorder under load, and its memory over a long test: `python -m benchmarks.recorder`.

Memory is read from /proc, so those figures need Linux.
"""

import argparse
import asyncio
import math
import multiprocessing
import random
import sqlite3
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import AsyncExitStack, contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.tables import print_table
from daq.plan import Plan, parse_plan
from daq.recorder import Recorder, start_recorder, stop_recorder
from daq.recorder.backlog import LIMIT
from daq.store import Event, Heartbeat, Reading, Store
from simulators.clock import SteppedClock

_SENSORS, _LINES, _INTERVAL, _SECONDS = 32, 8, 0.1, 45.0
_DAYS, _POLLED_EVERY, _FED_EVERY = 30, 300, 20
_SPAWN = multiprocessing.get_context("spawn")


def _plan(ports: list[str], sensors: int, interval: float) -> Plan:
    text = 'kind = "pumping"\npumping = { rate = "10 L/s" }\n'
    text += '[[wells]]\nname = "PW"\nrole = "control"\n'
    for n in range(sensors):
        address, line = divmod(n, len(ports))
        text += f"""
            [[wells]]
            name = "W{n}"
            distance = "{10 + n} m"
            [[sensors]]
            name = "s{n}"
            well = "W{n}"
            profile = "keller-series-30"
            port = "{ports[line]}"
            address = {address + 1}
            interval = "{interval} s"
            timeout = "5 s"
            """
    return parse_plan(text)


def _serve(pipe: Connection, zero: float) -> None:
    """Virtual transducers, which afterwards report every value that they gave, and when."""
    from scipy.special import exp1

    from simulators.instruments import Bus, Transducer, serve_on_socket

    given: list[list[tuple[float, float]]] = [[] for _ in range(_SENSORS)]

    def level(n: int) -> float:
        now = time.time()
        u = (10 + n) ** 2 * 2e-4 / (4 * 0.005 * max(now - zero, 1e-9))
        value = 10 - 0.01 / (4 * math.pi * 0.005) * float(exp1(u)) + random.gauss(0, 0.002)
        given[n].append((now, value))
        return value

    async def main() -> None:
        async with AsyncExitStack() as stack:
            ports = []
            for line in range(_LINES):
                shared = enumerate(range(line, _SENSORS, _LINES), start=1)
                bus = Bus({address: Transducer(partial(level, n)) for address, n in shared})
                ports.append(await stack.enter_async_context(serve_on_socket(bus)))
            pipe.send(ports)
            await asyncio.to_thread(pipe.recv)
        pipe.send(given)

    asyncio.run(main())


@contextmanager
def _instruments(zero: float) -> Iterator[tuple[list[str], Connection]]:
    pipe, far = _SPAWN.Pipe()
    server = _SPAWN.Process(target=_serve, args=(far, zero), daemon=True)
    server.start()
    try:
        yield pipe.recv(), pipe
    finally:
        server.kill()
        server.join()


def _memory(process: int | str = "self", field: str = "VmRSS") -> float:
    """Resident megabytes."""
    with suppress(OSError):
        for line in Path(f"/proc/{process}/status").read_text().splitlines():
            if line.startswith(field):
                return int(line.split()[1]) * 1024 / 1e6
    return math.nan


async def _watch(database: Path) -> int:
    """Keep a real dashboard on the database, and count the fits that it makes."""
    from analysis.results import Assessment
    from tui.dashboard import Dashboard
    from tui.feeds import LiveFeed, Status

    class Counting(LiveFeed):
        fits = 0

        def assess(self, status: Status) -> Assessment:
            assessment = super().assess(status)
            self.fits += assessment.method is not None
            return assessment

    with Counting(database) as feed:
        async with Dashboard(feed).run_test(size=(160, 50)):
            await asyncio.sleep(_SECONDS)
        return feed.fits


def load(database: Path) -> None:
    zero = time.time() + 15
    with _instruments(zero) as (ports, pipe):
        start_recorder(_plan(ports, _SENSORS, _INTERVAL), database)
        try:
            with Store(database) as store:
                store.write(events=[Event(zero, "pump-on", by_operator=True)])
                fits = asyncio.run(_watch(database))
                beat, end = Heartbeat.read(store), time.time()
            assert beat
            peak = _memory(beat.process, "VmHWM")
            time.sleep(1)  # an exchange that the stop cuts short is no loss
        finally:
            stop_recorder(database)
        pipe.send(None)
        given = pipe.recv()
    sent = lost = 0
    rates, gaps = [], []
    with Store(database) as store:
        for n, values in enumerate(given):
            query = "SELECT time, value * 1e5 / 9806.65 FROM samples WHERE sensor = ? ORDER BY time"
            times, stored = zip(*store.connection.execute(query, (f"s{n}",)), strict=True)
            due, rest = [value for when, value in values if when <= end], list(reversed(stored))
            for value in due:
                if rest and abs(rest[-1] - value) < 2e-6:
                    rest.pop()
                else:
                    lost += 1
            sent += len(due)
            rates.append((len(times) - 1) / (times[-1] - times[0]))
            gaps.append(max(map(float.__sub__, times[1:], times)))
    print_table(
        f"{_SENSORS} sensors at {1 / _INTERVAL:g} readings a second, with a dashboard",
        ["Sent", "Lost", "Slowest sensor", "Longest gap", "Fits shown", "Peak memory"],
        [
            [
                f"{sent:,}",
                str(lost),
                f"{min(rates):.2f}/s",
                f"{max(gaps):.2f} s",
                str(fits),
                f"{peak:.0f} MB",
            ]
        ],
    )


async def _long_test(ports: list[str], database: Path) -> list[list[str]]:
    clock, rows = SteppedClock(1.8e9), []
    plan = _plan(ports[:2], 4, _POLLED_EVERY)
    async with Recorder(plan, database, clock, asyncio.Event()) as recorder:

        def feed(start: float, seconds: int) -> None:
            for lag in range(0, seconds, _FED_EVERY):
                moment = start + lag
                readings = [Reading(f"fed{n}", moment, random.random(), "m") for n in range(16)]
                recorder.sink.add(readings)

        with Store(database) as store:

            def report(label: str, field: str = "VmRSS") -> None:
                [count] = store.connection.execute("SELECT max(id) FROM readings").fetchone()
                size = f"{database.stat().st_size / 1e6:.0f} MB"
                rows.append([label, f"{count:,}", size, f"{_memory(field=field):.1f} MB"])

            for hour in range(1, 24 * _DAYS + 1):
                feed(clock.now(), 3600)
                await clock.advance_to(clock.now() + 3600)
                await recorder.commit()
                if hour in (24, 240, 480, 24 * _DAYS):
                    report(f"Day {hour // 24}")

            await asyncio.to_thread(store.connection.execute, "BEGIN IMMEDIATE")
            feed(clock.now(), 3 * LIMIT * _FED_EVERY // 16)
            with suppress(sqlite3.OperationalError):
                await recorder.commit()
            store.connection.rollback()
            await recorder.commit()
            report(f"Peak, with {3 * LIMIT:,} more offered while locked", "VmHWM")
    assert not {"scipy", "pandas"} & set(sys.modules)
    return rows


def _run_long_test(ports: list[str], database: Path) -> list[list[str]]:
    return asyncio.run(_long_test(ports, database))


def memory(database: Path) -> None:
    with _instruments(time.time()) as (ports, _), ProcessPoolExecutor(1, _SPAWN) as pool:
        rows = pool.submit(_run_long_test, ports, database).result()
    print_table(f"A simulated {_DAYS}-day test", ["When", "Readings", "Database", "Memory"], rows)


def main() -> None:
    parts: dict[str, Callable[[Path], None]] = {"load": load, "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=list(parts))
    chosen = parser.parse_args().part
    for name in [chosen] if chosen else parts:
        with TemporaryDirectory() as folder:
            parts[name](Path(folder) / "test.db")


if __name__ == "__main__":
    main()

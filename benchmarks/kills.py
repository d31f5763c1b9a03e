"""Kill a recorder at random while QoS 1 readings stream in, and count what is lost or doubled.

python -m benchmarks.kills [--kills 50] [--seed 1]
"""

import argparse
import asyncio
import random
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path

from benchmarks.tables import print_table
from simulators.instruments.mosquitto import Mosquitto
from simulators.instruments.mqtt import Publisher

_RATE = 100  # readings a second, so that nearly every kill catches some uncommitted
_LONGEST_LIFE = 1.0  # s from the recorder's readiness to its death
_PATIENCE = 60.0

_PLAN = """kind = "slug"
wells = [{{ name = "W", role = "control" }}]
[[sensors]]
name = "level"
well = "W"
broker = "{broker}"
topic = "site/level"
value_field = "value"
time_field = "time"
unit = "m"
error_values = []
"""


def _start(plan: Path, database: Path) -> subprocess.Popen[bytes]:
    """`headwatch record`, once it has noted its start."""
    before, deadline = _starts(database), time.monotonic() + _PATIENCE
    command = [sys.executable, "-m", "tui", "record", str(plan), "--db", str(database)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    while _starts(database) <= before:
        if child.poll() is not None or time.monotonic() > deadline:
            _kill(child)
            raise RuntimeError("The recorder did not start.")
        time.sleep(0.02)
    return child


def _starts(database: Path) -> int:
    if database.exists():
        # While the first recorder makes the database, it has no tables.
        with closing(sqlite3.connect(database)) as connection, suppress(sqlite3.OperationalError):
            query = "SELECT count(*) FROM events WHERE kind = 'recorder-start'"
            return int(connection.execute(query).fetchone()[0])
    return 0


def _kill(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.wait()


def _stored(database: Path) -> list[tuple[float, float]]:
    with closing(sqlite3.connect(database)) as connection:
        return connection.execute("SELECT value, time FROM samples").fetchall()


async def _trial(folder: Path, broker: str, kills: int, seed: int) -> dict[str, object]:
    plan, database, chance = folder / "plan.toml", folder / "test.db", random.Random(seed)
    plan.write_text(_PLAN.format(broker=broker))
    sent: list[tuple[float, float]] = []  # each value is a serial number
    over = asyncio.Event()

    async def transmit() -> None:
        async with Publisher(broker, "site/level") as publisher:
            while not over.is_set():
                reading = float(len(sent)), time.time()
                await publisher.publish(*reading)
                sent.append(reading)
                await asyncio.sleep(reading[1] + 1 / _RATE - time.time())

    child = await asyncio.to_thread(_start, plan, database)
    try:
        sending = asyncio.create_task(transmit())
        for _ in range(kills):
            await asyncio.sleep(chance.uniform(0, _LONGEST_LIFE))
            _kill(child)
            child = await asyncio.to_thread(_start, plan, database)
        over.set()
        await sending
        deadline = time.monotonic() + _PATIENCE
        while sent[-1] not in _stored(database) and time.monotonic() < deadline:
            await asyncio.sleep(0.1)
    finally:
        _kill(child)
    stored = _stored(database)
    with closing(sqlite3.connect(database)) as connection:
        [integrity] = connection.execute("PRAGMA integrity_check").fetchone()
    return {
        "Kills": kills,
        "Published": len(sent),
        "Stored": len(stored),
        "Lost": len(set(sent) - set(stored)),
        "Doubled": sum(count - 1 for count in Counter(value for value, _ in stored).values()),
        "Database": integrity,
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as name,
        # The default queue of 1000 would measure how fast this computer restarts a process.
        Mosquitto(Path(name), "max_queued_messages 100000") as broker,
        asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,
    ):
        result = runner.run(_trial(Path(name), broker.url, options.kills, options.seed))
    print_table("Random kills of the recorder", list(result), [list(map(str, result.values()))])
    return int(bool(result["Lost"] or result["Doubled"] or result["Database"] != "ok"))


if __name__ == "__main__":
    sys.exit(main())

"""How near the recorder polls to the limit of a 9600-baud line: python -m benchmarks.wire"""

import asyncio
import multiprocessing
import selectors
import sqlite3
import sys
from contextlib import closing
from multiprocessing.connection import Connection
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.tables import print_table
from daq.plan import parse_plan
from daq.recorder import record
from simulators.instruments import Bus, Transducer, serve_on_pty, serve_on_socket

BAUD = 9600
SECONDS = 10.0
TARGET = 0.9
# A request of 8 characters, a reply of 9, and 3.5 of silence after each; 10 bits a character.
LIMIT = BAUD / 10 / (8 + 3.5 + 9 + 3.5)


def _serve(sensors: int, pipe: Connection) -> None:
    async def main() -> None:
        bus = Bus({k + 1: Transducer(lambda: 10.0) for k in range(sensors)}, baud=BAUD)
        serve = serve_on_socket if sys.platform == "win32" else serve_on_pty
        async with serve(bus) as port:
            pipe.send(port)
            await asyncio.to_thread(pipe.recv)

    # select() wakes to the microsecond, where epoll would add up to 1 ms to every reply.
    asyncio.SelectorEventLoop(selectors.SelectSelector()).run_until_complete(main())


def readings_per_second(sensors: int) -> float:
    """Good readings committed, with the instruments in a process of their own."""
    ours, theirs = multiprocessing.Pipe()
    line = multiprocessing.Process(target=_serve, args=(sensors, theirs), daemon=True)
    line.start()
    port = ours.recv()
    text = 'kind = "slug"\n[[wells]]\nname = "W"\nrole = "control"\n' + "".join(
        f'[[sensors]]\nname = "s{k}"\nwell = "W"\nprofile = "keller-series-30"\n'
        f'port = "{port}"\naddress = {k + 1}\ninterval = "1 ms"\n'
        for k in range(sensors)
    )
    with TemporaryDirectory() as folder:
        database = Path(folder) / "wire.db"
        record(parse_plan(text), database, duration=SECONDS)
        with closing(sqlite3.connect(database)) as connection:
            query = "SELECT (count(*) - 1) / (max(time) - min(time)) FROM samples"
            [rate] = connection.execute(query).fetchone()
    ours.send(None)
    line.join()
    return float(rate)


def main() -> None:
    rates = {sensors: readings_per_second(sensors) for sensors in (1, 8)}
    print_table(
        f"Polling at {BAUD} baud, where the wire allows {LIMIT:.1f} readings a second",
        ["Instruments", "Readings a second", "Share of the limit"],
        (
            [str(count), f"{rate:.1f}", f"{100 * rate / LIMIT:.1f} %"]
            for count, rate in rates.items()
        ),
    )
    if min(rates.values()) < TARGET * LIMIT:
        sys.exit(f"Below the target of {100 * TARGET:.0f} %.")


if __name__ == "__main__":
    main()

"""Time and memory to load long data files, beside pandas.read_csv: python -m benchmarks.files

Each load is a process of its own, so that its peak resident memory is its own. Needs Linux.
"""

import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.tables import print_table

ROWS = (500_000, 1_000_000, 2_000_000)
REPEATS = 3

# Both sides import pandas before the clock starts. VmHWM, unlike ru_maxrss, is not inherited.
_CHILD = """
import re, sys, time, pandas
{imports}
path = sys.argv[1]
start = time.process_time()
rows = {load}
spent = time.process_time() - start
print(rows, spent, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
_START = datetime(2024, 5, 13)


@dataclass(frozen=True)
class Case:
    name: str
    header: str
    row: Callable[[int, datetime, float], str]
    options: str = ""  # for pandas


CASES = (
    Case("Elapsed time", "time_s,level_m\n", lambda k, _, level: f"{k / 8:.3f},{level:.4f}\n"),
    Case(
        "ISO date and time",
        "time,level_m,temperature_C\n",
        lambda _, moment, level: f"{moment},{level:.4f},11.25\n",
    ),
    Case("Plain columns", "t_s level_m\n", lambda k, _, level: f"{k} {level:.3f}\n", r"sep=r'\s+'"),
    Case(
        "Semicolons, decimal commas",
        "Datum;Druck [kPa]\n",
        lambda _, moment, level: f"{moment:%d.%m.%Y %X};" + f"{level:.4f}\n".replace(".", ","),
        "sep=';', decimal=','",
    ),
    Case(
        "Solinst .csv",
        "Serial_number:\n1\nLEVEL\nUNIT: m\nDate,Time,ms,LEVEL,TEMPERATURE\n",
        lambda _, moment, level: f"{moment:%Y/%m/%d,%X},0,{level:.4f},11.25\n",
        "skiprows=4",
    ),
    Case(
        "Diver .mon",
        "[Channel 1]\nIdentification=PRESSURE\nRange=17 m\n[Data]\n",
        lambda _, moment, level: f"{moment:%Y/%m/%d %X}.0 {level:12.3f}\n",
        r"sep=r'\s+', skiprows=4, header=None",
    ),
    Case(
        "HOBO .csv",
        '"#","Date Time, GMT-04:00","Abs Pres, psi","Host Connected","End Of File"\n',
        lambda k, moment, level: f"{k},{moment:%m/%d/%y %I:%M:%S %p},{level:.4f},,\n",
    ),
    Case(
        "Campbell TOA5",
        '"TOA5"\n"TIMESTAMP","RECORD","Level"\n"TS","RN","m"\n"","","Smp"\n',
        lambda k, moment, level: f'"{moment}",{k},{level:.4f}\n',
        "skiprows=[0, 2, 3]",
    ),
)


def write(path: Path, case: Case, rows: int) -> None:
    with path.open("w") as file:
        file.write(case.header)
        for k in range(rows):
            file.write(case.row(k, _START + timedelta(seconds=k), 10 + k * 7919 % 50_000 / 1e4))


def measure(path: Path, rows: int, imports: str, load: str) -> tuple[float, float]:
    """The least processor seconds and peak megabytes of a few runs."""
    command = [sys.executable, "-c", _CHILD.format(imports=imports, load=load), str(path)]
    runs = [subprocess.check_output(command, text=True).split() for _ in range(REPEATS)]
    if any(int(run[0]) != rows for run in runs):
        raise RuntimeError(f"{load} did not read all {rows} rows.")
    return min(float(run[1]) for run in runs), min(int(run[2]) for run in runs) / 1024


def main() -> None:
    lines = []
    with TemporaryDirectory() as folder:
        path = Path(folder) / "readings.csv"
        for case in CASES:
            for rows in ROWS if case in CASES[:2] else ROWS[1:2]:
                write(path, case, rows)
                ours = measure(
                    path, rows, "from daq.readers import read_file", "read_file(path).rows"
                )
                theirs = measure(path, rows, "", f"len(pandas.read_csv(path, {case.options}))")
                seconds, memory = ours[0] / theirs[0], ours[1] / theirs[1]
                figures = (f"{ours[0]:.2f}", f"{seconds:.1f}", f"{ours[1]:.0f}", f"{memory:.1f}")
                lines.append((case.name, f"{rows:,}", *figures))
    heading = ("File", "Rows", "Seconds", "× pandas", "Peak MB", "× pandas")
    print_table("Loading a long file", heading, lines)


if __name__ == "__main__":
    main()

"""A plain data file: a time column and a value column, each with its unit in the header."""

import csv
import re
from pathlib import Path

import numpy as np

from analysis.arrays import Array
from analysis.errors import InputError
from analysis.units import require_unit
from daq.text import decode, read_bytes


def read_plain(path: Path) -> tuple[Array, Array, str, str]:
    """Times in seconds, values, what they measure, and their unit."""
    header, *rows = filter(None, csv.reader(decode(read_bytes(path), path).splitlines()))
    try:
        (_, time_unit), (measures, unit) = (
            re.split(r"[_ (]+(?=[^_ (]+$)", name.strip(" )")) for name in header
        )
        time, value = np.array(rows, dtype=float).reshape(-1, 2).T
    except ValueError:
        raise InputError(
            f"{path} is not two columns of numbers under a header like time_min,drawdown_m."
        ) from None
    return time * require_unit(time_unit, "time").factor, value, measures.lower(), unit

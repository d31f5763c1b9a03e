"""What the crew is told when a database will not open or take a write."""

import sqlite3
from pathlib import Path

from analysis.errors import InputError

CURE = "Free some disk space, or close the program that has it locked."


def unopenable(database: Path, error: sqlite3.Error) -> InputError:
    return InputError(
        f"{database} cannot be opened ({error}). Name a file in a folder that can be written."
    )

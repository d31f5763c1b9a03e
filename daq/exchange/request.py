"""What the user asks of an import."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Request:
    file: Path
    sensor: str | None = None
    well: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)  # as in a plan's `data` table
    offset: str | None = None  # a quantity, added to the file's values
    absolute: bool | None = None
    since: float | None = None  # these two count from the test's start
    until: float | None = None

"""What the operator says happened. Marks are applied on reading; raw readings never change."""

from dataclasses import dataclass
from typing import Literal

MarkKind = Literal["pump-on", "pump-off", "slug", "static", "note"]


@dataclass(frozen=True)
class Mark:
    """`time` is on the readings' clock. `value` is SI: a rate for pump-on, a level for static."""

    time: float
    kind: MarkKind
    well: str | None = None
    value: float | None = None
    end: float | None = None
    text: str = ""

"""What the operator says happened. Marks are applied on reading; raw readings never change."""

from dataclasses import dataclass
from typing import Literal

MarkKind = Literal[
    "pump-on", "pump-off", "slug", "static", "dip", "flow", "offset", "exclude", "note"
]


@dataclass(frozen=True)
class Mark:
    """Times are on the readings' clock, or with `from_start` since the test began.

    `value` is in SI: a rate for pump-on and flow, a level for static, a depth to water for dip,
    and for offset what to add to the readings from then on. `end` closes an excluded span.
    """

    time: float
    kind: MarkKind
    well: str | None = None
    value: float | None = None
    end: float | None = None
    text: str = ""
    from_start: bool = False

"""What was done to the readings, and what looks wrong with them."""

from dataclasses import dataclass, field, replace

from analysis.record import Record
from analysis.results import Check


@dataclass
class Notes:
    corrections: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)

    def correct(self, sentence: str) -> None:
        self.corrections.append(sentence)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def added_to(self, record: Record) -> Record:
        return replace(
            record,
            corrections=tuple(dict.fromkeys([*self.corrections, *record.corrections])),
            warnings=tuple(dict.fromkeys([*self.warnings, *record.warnings])),
            checks=(*record.checks, *self.checks),
        )

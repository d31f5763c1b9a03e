"""What a profile states, and how it turns registers into a value."""

import struct
import tomllib
from functools import cache
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict

from analysis.errors import InputError, suggest

Measures = Literal["level", "depth_to_water", "flow", "barometer"]
Parity = Literal["none", "even", "odd"]

_FOLDER = Path(__file__).parent


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class LineSettings(_Table):
    baud: int
    parity: Parity
    stop_bits: Literal[1, 2] = 1


class ValueRegisters(_Table):
    """A 32-bit float in two registers. Addresses are those on the wire, counted from zero."""

    address: int
    word_order: Literal["high-first", "low-first"]

    def decode(self, data: bytes) -> float:
        ordered = data if self.word_order == "high-first" else data[2:] + data[:2]
        return float(struct.unpack(">f", ordered)[0])


class StatusRegister(_Table):
    """A register whose bits say that the value is not to be trusted."""

    address: int
    faults: dict[int, str]

    def fault(self, data: bytes) -> str | None:
        bits = int.from_bytes(data)
        return ", ".join(text for bit, text in self.faults.items() if bits >> bit & 1) or None


class Profile(_Table):
    title: str
    driver: Literal["modbus"]
    measures: Measures
    unit: str
    function: Literal[3, 4]
    line: LineSettings
    value: ValueRegisters
    status: StatusRegister | None = None
    hint: str = ""  # what to check when the instrument does not answer


def profile_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


@cache
def load_profile(name: str) -> Profile:
    if name not in profile_names():
        raise InputError(f'"{name}" is not a known profile. {suggest(name, profile_names())}')
    return Profile.model_validate(tomllib.loads((_FOLDER / f"{name}.toml").read_text("utf-8")))

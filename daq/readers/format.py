"""What a module of `formats` provides, and what it is given."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from daq.readers.contents import Contents, Hints
from daq.system.text import decode, read_bytes

ENTITIES = "it declares XML entities, which no logger or spreadsheet writes. Export it again."
_HEAD_BYTES = 32_768


class Source:
    """A file, of which only the start is read until its format is known."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.start = read_bytes(path, _HEAD_BYTES)

    @cached_property
    def head(self) -> str:
        """The start as text; empty for a binary file."""
        try:
            return decode(self.start, self.path)
        except ValueError:
            return ""

    def text(self) -> str:
        return decode(read_bytes(self.path), self.path)


@dataclass(frozen=True)
class Format:
    """`read` raises InputError with the cause and the cure; the file's name is added for it."""

    name: str
    recognises: Callable[[Source], bool]
    read: Callable[[Source, Hints], Contents]

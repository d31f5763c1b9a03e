"""Rows of text in aligned columns."""

import textwrap
from collections.abc import Sequence

WIDTH = 79

Rows = Sequence[Sequence[str]]


def columns(rows: Rows, indent: str = "  ", width: int = WIDTH) -> str:
    """The last column wraps at `width`."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for *cells, last in rows:
        start = indent + "".join(cell.ljust(n + 2) for cell, n in zip(cells, widths, strict=False))
        wrapped = textwrap.wrap(last, max(width - len(start), 30), break_on_hyphens=False)
        lines.append((start + ("\n" + " " * len(start)).join(wrapped)).rstrip())
    return "\n".join(lines)

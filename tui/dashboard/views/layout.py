"""How a page sets out its rows."""

from collections.abc import Iterable

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from analysis.results.words import label

Row = tuple[str | Text, ...]


def grid(rows: Iterable[Row]) -> Table:
    """Columns, of which only the last wraps. No cell is read as markup."""
    table = Table.grid(padding=(0, 1))
    for row in rows:
        while len(table.columns) < len(row):
            last = len(table.columns) == len(row) - 1
            table.add_column(no_wrap=not last, overflow="fold")
        table.add_row(*(Text(cell) if isinstance(cell, str) else cell for cell in row))
    return table


def section(title: str, *parts: RenderableType) -> Group:
    return Group(Text(title, "bold underline"), *parts, Text())


def verdict(good: bool, name: str, detail: str, meaning: str = "") -> Row:
    """A line of a checklist, with what it means beneath."""
    style = "" if good else "bold"
    detail = detail.removeprefix(f"{name}: ")
    words = Text.assemble((f"{label(name).capitalize()}: ", "bold"), (detail, style))
    if meaning:
        words.append(f"\n  {meaning}", "italic")
    return Text("✓") if good else Text("✗", "bold reverse"), words

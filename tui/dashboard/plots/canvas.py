"""A grid of character cells, with lines drawn in Braille dots beneath the characters."""

import numpy as np
from rich.text import Text

from analysis.numerics.arrays import Array

_BRAILLE = 0x2800
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))  # by row, then column
_DASH = 3  # dots drawn, then as many skipped


class Canvas:
    """Places are fractions of the width from the left, and of the height from the foot."""

    def __init__(self, columns: int, rows: int) -> None:
        self.columns, self.rows = columns, rows
        self._dots: dict[tuple[int, int], tuple[int, str]] = {}
        self._characters: dict[tuple[int, int], tuple[str, str]] = {}

    def cells(self, x: Array, y: Array) -> list[tuple[int, int]]:
        """The column and row of each place that is on the canvas."""
        return self._grid(x, y, self.columns, self.rows)

    def line(self, x: Array, y: Array, style: str, dashed: bool) -> None:
        """Join the places, except across a NaN."""
        width, height = 2 * self.columns, 4 * self.rows
        dots = list(dict.fromkeys(self._grid(*_traced(x, y, width, height), width, height)))
        if dashed:
            dots = [dot for k, dot in enumerate(dots) if k // _DASH % 2 == 0]
        # A stretch shows its last place, even when that is all of it.
        ends = np.isnan(np.append(y[1:], np.nan))
        for across, down in dots + self._grid(x[ends], y[ends], width, height):
            cell = across // 2, down // 4
            drawn, _ = self._dots.get(cell, (0, ""))
            self._dots[cell] = drawn | _DOTS[down % 4][across % 2], style

    def write(self, column: int, row: int, text: str, style: str) -> None:
        for k, character in enumerate(text):
            self._characters[column + k, row] = character, style

    def is_free(self, column: int, row: int, length: int) -> bool:
        """Whether so many cells are on the canvas and hold no character."""
        inside = 0 <= column <= self.columns - length and 0 <= row < self.rows
        return inside and not any((column + k, row) in self._characters for k in range(length))

    def text(self, row: int) -> Text:
        text = Text()
        for cell in ((column, row) for column in range(self.columns)):
            if cell in self._characters:
                text.append(*self._characters[cell])
            elif cell in self._dots:
                text.append(chr(_BRAILLE + self._dots[cell][0]), self._dots[cell][1])
            else:
                text.append(" ")
        return text

    @staticmethod
    def _grid(x: Array, y: Array, width: int, height: int) -> list[tuple[int, int]]:
        inside = (x >= 0) & (x <= 1) & (y >= 0) & (y <= 1)
        across = np.minimum(x[inside] * width, width - 1).astype(int)
        down = height - 1 - np.minimum(y[inside] * height, height - 1).astype(int)
        return list(zip(across.tolist(), down.tolist(), strict=True))


def _traced(x: Array, y: Array, width: int, height: int) -> tuple[Array, Array]:
    """A place for every dot along the part of each segment that crosses the canvas."""
    start, run = np.array([x[:-1], y[:-1]]), np.diff([x, y])
    with np.errstate(all="ignore"):
        edges = np.array([-start / run, (1 - start) / run])
    enter = np.maximum(edges.min(axis=0).max(axis=0), 0)
    leave = np.minimum(edges.max(axis=0).min(axis=0), 1)
    crossing = enter < leave  # never so beside a NaN
    start, run, enter, leave = (
        start[:, crossing],
        run[:, crossing],
        enter[crossing],
        leave[crossing],
    )
    length = np.maximum(np.abs(run[0]) * width, np.abs(run[1]) * height) * (leave - enter)
    steps = np.ceil(2 * length).astype(int)  # two to a dot, so that none is missed
    segment = np.repeat(np.arange(len(steps)), steps)
    share = (np.arange(len(segment)) - (np.cumsum(steps) - steps)[segment]) / steps[segment]
    along = start[:, segment] + run[:, segment] * (
        enter[segment] + share * (leave - enter)[segment]
    )
    return along[0], along[1]

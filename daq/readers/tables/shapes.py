"""Cells grouped by shape, so that one regular expression serves a whole column.

"12:05:30" and "13:45:00" differ in their digits alone. A pattern is matched against one of them,
and the digits of all are then read from the same places at once.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.numerics.arrays import Array, Indices

Cells = NDArray[np.bytes_]

_BLOCK = 65_536


@dataclass(frozen=True)
class Shape:
    example: str
    rows: Indices
    letters: NDArray[np.uint8]

    def digits(self, span: tuple[int, int]) -> Array:
        """The digits within a span of the example, as one whole number for each row."""
        number = np.zeros(len(self.rows))
        for place in range(*span):
            if self.example[place] in "0123456789":
                number *= 10
                number += self.letters[:, len(self.example[:place].encode())] - ord("0")
        return number


def shapes(cells: Cells) -> Iterator[Shape]:
    """Every shape but the empty cell's. A long column may give the same one several times."""
    for start in range(0, len(cells), _BLOCK):
        block = cells[start : start + _BLOCK].astype(f"S{-(-cells.itemsize // 8) * 8}")
        letters = block.view(np.uint8).reshape(len(block), -1)
        digit = letters - np.uint8(ord("0"))
        words = (letters - digit * (digit < 10)).view(np.uint64)
        order = np.lexsort(words.T) if (words != words[0]).any() else np.arange(len(block))
        edges = np.flatnonzero(np.diff(words[order], axis=0).any(axis=1))
        for rows in np.split(order, edges + 1):
            if example := block[rows[0]].decode(errors="ignore").rstrip():
                yield Shape(example, start + rows, letters[rows])

"""Block letters that can be read from across a site."""

_GLYPHS = {
    " ": ".. .. .. .. ..",
    "A": ".##. #..# #### #..# #..#",
    "C": ".### #... #... #... .###",
    "D": "###. #..# #..# #..# ###.",
    "E": "#### #... ###. #... ####",
    "I": "### .#. .#. .#. ###",
    "N": "#..# ##.# #.## #..# #..#",
    "O": ".##. #..# #..# #..# .##.",
    "P": "###. #..# ###. #... #...",
    "S": ".### #... .##. ...# ###.",
    "T": "##### ..#.. ..#.. ..#.. ..#..",
    "U": "#..# #..# #..# #..# .##.",
    "V": "#...# #...# #...# .#.#. ..#..",
    "W": "#...# #...# #.#.# ##.## #...#",
}
_HALVES = {"..": " ", "#.": "▀", ".#": "▄", "##": "█"}


def block_letters(words: str, *, large: bool = False) -> str:
    """Words three rows tall, or five rows tall and twice as wide."""
    glyphs = [_GLYPHS[letter].split() for letter in words]
    rows = [".".join(row) for row in zip(*glyphs, strict=True)]
    if large:
        return "\n".join(row.replace("#", "██").replace(".", "  ") for row in rows)
    rows.insert(0, "." * len(rows[0]))
    return "\n".join(
        "".join(_HALVES[above + below] for above, below in zip(upper, lower, strict=True))
        for upper, lower in zip(rows[::2], rows[1::2], strict=True)
    )

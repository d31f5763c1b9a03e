"""The layout that Solinst's .lev and Van Essen's files share: [sections] of settings, then rows."""

import re

from daq.readers.contents import Contents, Hints
from daq.readers.loggers.report import divide, read_below, setting

CHANNEL = re.compile(
    r'(?ims)^[ "]*\[(?:Channel|Kanaa?l|Canale?|Voie) (\d+)[^\]\n]*\](.*?)(?=^[ "]*\[|\Z)'
)
_TABLE = re.compile(
    r'(?im)^[ "]*(?:\d{1,4}[-/.]\w{1,4}[-/.]\d|(?:dat|fecha)[^=:\n]*[,;\t][^=\n]*[\[(].*\w)'
)
_COUNT = re.compile(r'\]\W*?\n[\s"]*(\d+)[\s",;]*\Z')


def is_solinst(head: str) -> bool:
    return bool(re.search(r"(?i)\[Instrument info|Instrument type *=.*(leve|baro)logger", head))


def read_sections(text: str, hints: Hints) -> tuple[str, Contents]:
    """The header, and the readings under their own headings or else the channels' names."""
    header, table = divide(text, _TABLE)
    del text
    # The later sections describe the readings; the earlier, the logger's settings at download.
    channels = {int(number): section for number, section in CHANNEL.findall(header)}
    headings = None
    if re.match(r'[ "]*\d', table):
        headings = ["Date", "Time", *(_heading(k, channels[k]) for k in sorted(channels))]
        if re.match(r"[^\n;\t,]*:\d\d[^\n;\t ]*[;\t]", table):  # date and time share a cell
            del headings[0]
    count = _COUNT.search(header[-200:])
    if (end := table.rfind("END OF DATA")) >= 0:
        table, count = table[: table.rfind("\n", 0, end) + 1], None
    stated = count[1] if count else ""
    return header, read_below(header, table, hints, headings=headings, stated_rows=stated)


def _heading(number: int, section: str) -> str:
    name = setting(section, r"Identifi\w+") or f"Channel {number}"
    # Early versions state the unit only after a setting's value.
    value = setting(section, r"R[eé]f[\w ]*|Offset|Range|Bereik|Bereich")
    unit = setting(section, "Unit") or value.lstrip("-+0123456789., ")
    return f"{name} ({unit})" if unit else name

"""What In-Situ's formats share: their instruments, and their habits with dates."""

import re
from collections.abc import Mapping
from dataclasses import replace

from daq.readers.contents import Contents, DateOrder, Hints
from daq.readers.loggers.meanings import as_barometer, describe, of_transducer

_ABSOLUTE = r"(?i)psia|pres\w* ?\(a\)|non.?vented|rugged troll|level troll [1-4]00"
_VENTED = r"(?i)psig|pres\w* ?\(g\)|(?<!non.)(?<!non)vented|level troll 500"
_CORRECTED = r"(?i)baro ?merge|baro\w* (correct|compensat)"


def describe_troll(
    contents: Contents, header: str, names: Mapping[int, str] | None = None
) -> Contents:
    models = re.findall(r"(?i)(\w+) ?troll\b", " ".join(re.findall(r"(?im)^\W*Device.*", header)))
    if models and all("baro" in model.lower() for model in models):
        return as_barometer(contents)
    absolute, vented = (bool(re.search(words, header)) for words in (_ABSOLUTE, _VENTED))
    # A corrected export may keep its raw pressure beside the corrected level.
    known = absolute != vented and not (absolute and re.search(_CORRECTED, header))
    return describe(contents, of_transducer(absolute if known else None), names)


def with_date_order(hints: Hints, header: str) -> Hints:
    """A short test lies within one day, but the header's dates are written the same way."""
    orders: set[DateOrder] = set()
    for first, second in re.findall(r"(?<![\w/.-])(\d\d?)/(\d\d?)/(?:\d\d){1,2}\b", header):
        if int(first) > 12:
            orders.add("dmy")
        if int(second) > 12:
            orders.add("mdy")
    if hints.date_order or len(orders) != 1:
        return hints
    return replace(hints, date_order=orders.pop())

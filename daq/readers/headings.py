"""What a column's heading says: its name, its unit, and what it measures."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from analysis.errors import InputError
from analysis.preparation.sources import Quantity
from analysis.site.units import find_unit

_TIME = re.compile(
    r"\b(time|timestamp|datetime|date|elapsed|clock|duration|et|temps|heure|duree|\w*zeit|datum"
    r"|dauer|tijd|tiempo|fecha|hora|tempo|ora)\b|^t$"
)
HEADS = ("length", "pressure")
AIR = r"\b(baro\w*|atm\w*|air|bp|luftdruck|luchtdruk)\b(?! (comp|corr))"
DEPTH_TO_WATER = (
    r"depth ?to ?(the )?(ground ?)?(water|wl)|\b(dtw|below|dip|abstich|unter|sous|bajo)\b"
    r"|\b(m|ft)?(btoc|bgl|bgs|bmp|btc|bct|bd)\b|\bfrom (the )?(toc|top)"
)
# The first match decides. None is for words that are used in both directions.
_MEANINGS: tuple[tuple[str, Quantity | None], ...] = (
    (r"\b(temp\w*|conductiv\w*|batt\w*|volt\w*|oxygen|static|initial|residual|distance)\b", None),
    (AIR, "barometer"),
    (r"\b(draw ?down|dd|absenkung|rabattement|abatimiento|descenso|verlaging)\b|^s$", "drawdown"),
    (r"\b(displacement|auslenkung|deplacement|desplazamiento)\b", "displacement"),
    (r"\b(recovery|wiederanstieg|remontee|recuperacion)\b", "recovery"),
    (r"\b(change|difference|delta|diff)\b", None),
    (DEPTH_TO_WATER, "depth_to_water"),
    (r"\b(depth|measurement|toc|tiefe|profondeur|profundidad|diepte)\b", None),
    (
        r"\b((water)?level|lvl|head|elevation|stage|pres|press|pressure|niveau|nivel|livello"
        r"|pegel|wasserstand|waterstand|druck|druk|pression|presion|pressao|pressione)\b",
        "level",
    ),
    (r"\b(flow\w*|rate|discharge|debit|debiet|caudal|durchfluss|forderrate)\b|^q$", "flow"),
)
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_DATUM = re.compile(
    r"(?i)^(m|ft|feet|cm|met\w+s)[ ._]*(b\.?(toc|g\.?l|gs|mp|d)|a\.?(od|hd|m?sl)|nap|taw|ngf|msl"
    r"|(below|above|from|unter|über|ü\.) .*)\.?$"
)


@dataclass(frozen=True)
class Heading:
    text: str
    name: str
    unit: str | None
    words: str  # the text in lower case, without accents or punctuation

    @property
    def dimension(self) -> str | None:
        return dimension_of(self.unit)

    @property
    def is_time(self) -> bool:
        return bool(_TIME.search(plain_words(self.name))) and self.dimension in (None, "time")

    @property
    def is_bare_unit(self) -> bool:
        return self.name == self.unit

    @property
    def measures(self) -> Quantity | None:
        if self.dimension == "flow":
            return "flow"
        if re.fullmatch(r"(?i)m?v|(milli)?volts?|ma|hz", self.unit or ""):
            return None  # a sensor's raw signal
        texts = (self.words, plain_words(self.name))
        return next((m for words, m in _MEANINGS if any(re.search(words, t) for t in texts)), None)

    @property
    def absolute(self) -> bool | None:
        if re.search(r"\b(abs|absolute|psia|bara|un(vented|compensated)|non vented)\b", self.words):
            return True
        return False if re.search(r"\b(psig|barg|vented|compensated)\b", self.words) else None


def dimension_of(spelling: str | None) -> str | None:
    unit = find_unit(spelling) if spelling else None
    return unit.dimension if unit else None


def plain_words(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    letters = (c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters).casefold()))


@lru_cache(maxsize=1024)
def parse_heading(written: str) -> Heading:
    text = " ".join(written.lstrip("#").split())
    text = re.sub("(?:\ufffd|Â°)(?=[CF]\\b)", "°", text)  # as a wrong code page leaves it
    words = plain_words(text)
    for name, spelling in _splits(text):
        spelling = _DATUM.sub(r"\1", spelling.strip())
        # In a name such as flow_m3_d or flow_l_per_s, the underscore stands for a slash.
        for unit in (spelling, spelling.replace("_", " "), spelling.replace("_", "/")):
            if find_unit(unit):
                return Heading(text, name.strip(" _,/-") or unit, unit, words)
    for bracket in _BRACKETS.finditer(text):
        if not bracket[1].isdigit() and bracket.start():
            return Heading(text, text[: bracket.start()].strip(), bracket[1], words)
    return Heading(text, text, None, words)


def _splits(text: str) -> Iterator[tuple[str, str]]:
    for bracket in _BRACKETS.finditer(text):
        yield text[: bracket.start()], bracket[1]
    bare = _BRACKETS.sub(lambda b: b[0] if len(b[1]) < 3 and b[1].isdigit() else "", text).strip()
    if bare != text and not re.search(",", bare):
        return  # brackets that hold an unknown unit outrank a last word that looks like one
    yield "", bare
    for gap in re.finditer(r"[ _,/-]+", bare):
        # The tail of an unknown unit, such as the "cm" of µS/cm, is not the unit.
        if "/" not in gap[0] or not re.search(r"[ _,]\S+$|S$", bare[: gap.start()]):
            yield bare[: gap.start()], bare[gap.end() :]


def find_named(wanted: str | int, headings: dict[int, Sequence[str]], key: str) -> int:
    """The position of the column that a plan's key names, by its heading or its number."""
    if isinstance(wanted, int):
        found = [wanted] if wanted in headings else []
    else:
        words = plain_words(wanted)
        found = [at for at, names in headings.items() if words == plain_words(names[0])]
        found = found or [at for at, names in headings.items() if words in map(plain_words, names)]
    if len(found) != 1:
        choices = ", ".join(f'{at} "{names[0]}"' for at, names in headings.items())
        raise InputError(
            f'{key} = "{wanted}" matches {len(found) or "no"} columns of readings. '
            f"Give the heading or the number of one of: {choices}."
        )
    return found[0]

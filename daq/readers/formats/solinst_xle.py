"""Solinst's .xle, which is XML."""

import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from analysis.errors import InputError
from daq.readers.contents import Contents, Hints
from daq.readers.format import ENTITIES, Format, Source
from daq.readers.loggers.solinst import describe
from daq.readers.tables.reading import read_table

_CHUNK = 1 << 16
# The vendor's software copies a site's name into the file without escaping it.
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")


def _recognises(source: Source) -> bool:
    head = source.head.lstrip()
    return head.startswith("<") and bool(re.search(r"(?i)<(!DOCTYPE\s+)?Body_xle\b", head))


def _read(source: Source, hints: Hints) -> Contents:
    document, tags, rows = _parse(_BARE_AMPERSAND.sub("&amp;", source.text().lstrip()))
    headings = [_heading(document, tag) for tag in tags]
    contents = read_table("\n".join([*rows, ""]), hints, headings=headings)
    about = " ".join([source.path.name, *document.itertext()])
    instrument = (
        document.findtext(f".//{{*}}{t}", "") for t in ("Instrument_type", "Model_number")
    )
    return describe(contents, about, " ".join(instrument))


def _parse(text: str) -> tuple[Element, list[str], list[str]]:
    """The document without its readings, their tags, and the readings as rows of a table."""
    if "<!ENTITY" in text:
        raise InputError(ENTITIES)
    builder = TreeBuilder()
    document = builder.start("document", {})
    parser = XMLParser(target=builder)
    tags: list[str] = []
    rows: list[str] = []
    try:
        for start in range(0, len(text), _CHUNK):
            parser.feed(text[start : start + _CHUNK])
            if (data := document.find("*/{*}Data")) is not None:
                # Taken out as they are parsed, so that a long file never stands whole as a tree.
                done = len(data) if start + _CHUNK >= len(text) else max(len(data) - 1, 0)
                for log in data[:done]:
                    cells = {cell.tag: (cell.text or "").strip() for cell in log}
                    if len(cells) > len(tags):
                        tags += [tag for tag in cells if tag not in tags]
                    rows.append("\t".join([cells.get(tag, "") for tag in tags]))
                del data[:done]
        parser.close()
    except ParseError as error:
        whole = re.search(r"(?i)</Body_xle>", text[-1000:])
        cause = f"damaged at line {error.position[0]}" if whole else "cut off"
        raise InputError(f"it is {cause}. Copy it or download the logger again.") from None
    if not rows:
        raise InputError("it holds no readings. Download the logger again.")
    return document, tags, rows


def _heading(document: Element, tag: str) -> str:
    tag = tag.rpartition("}")[2]
    header = document.find(f"*/{{*}}{tag.capitalize()}_data_header")
    if header is None:
        return tag
    name, unit = (
        header.findtext(f"{{*}}{part}", "").strip() for part in ("Identification", "Unit")
    )
    return f"{name or tag} ({unit})" if unit else name or tag


FORMAT = Format("solinst-xle", _recognises, _read)

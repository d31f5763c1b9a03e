"""File names for wells and sensors."""

import re
from collections.abc import Iterable


def file_stems(names: Iterable[str]) -> list[str]:
    """Numbered, so that they differ on any file system and none is a device's name."""
    return [
        f"{number}-{re.sub(r'[^A-Za-z0-9]+', '-', name).strip('-')[:40]}".rstrip("-")
        for number, name in enumerate(names, 1)
    ]

"""Where the heartbeat goes while the database cannot take it.

The file has its full size from the start and is overwritten in place, so a full disk allows it.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

_SIZE = 4096


def _spare_file(database: Path) -> Path:
    return Path(f"{database.resolve()}-alarm")


def write_spare(database: Path, contents: dict[str, Any] | None) -> None:
    """Should this fail too, a dashboard still sees a recorder whose heartbeat has stopped."""
    path = _spare_file(database)
    with suppress(OSError), path.open("r+b" if path.exists() else "wb") as file:
        file.write(json.dumps(contents).encode().ljust(_SIZE)[:_SIZE])


def read_spare(database: Path) -> dict[str, Any] | None:
    try:
        contents = json.loads(_spare_file(database).read_bytes())
    except (OSError, ValueError):
        return None
    return contents if isinstance(contents, dict) and "time" in contents else None


def remove_spare(database: Path) -> None:
    with suppress(OSError):
        _spare_file(database).unlink()

"""A plain file for what the database would not take before the recorder had to end."""

import json
import os
import tempfile
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from uuid import uuid4

from daq.recorder.backlog import Batch
from daq.store import Event, Reading, Store


def _prefix(identity: str) -> str:
    return f"headwatch-held-{identity[:12]}-"


def set_aside(batch: Batch, database: Path, identity: str) -> Path | None:
    """Write beside the database, or else to the temporary folder, which may be on another disk."""
    name = f"{_prefix(identity)}{uuid4().hex[:6]}.jsonl"
    folders = [database.resolve().parent]
    with suppress(OSError):
        folders.append(Path(tempfile.gettempdir()))
    for path in (folder / name for folder in folders):
        try:
            with path.open("x", encoding="ascii") as file:
                file.writelines(f"{json.dumps(reading)}\n" for reading in batch.readings)
                file.writelines(f"{json.dumps(asdict(event))}\n" for event in batch.events)
                file.flush()
                os.fsync(file.fileno())
        except OSError:
            with suppress(OSError):
                path.unlink()
        else:
            return path
    return None


def take_in(store: Store, identity: str) -> None:
    """Move into the database whatever was set aside for this test and lies beside it."""
    for path in store.path.resolve().parent.glob(f"{_prefix(identity)}*.jsonl"):
        batch = Batch()
        with suppress(OSError):
            with path.open("rb") as file:
                for line in file:
                    with suppress(ValueError, TypeError):  # a line cut short by a power failure
                        row = json.loads(line)
                        if isinstance(row, dict):
                            batch.events.append(Event(**row))
                        else:
                            batch.readings.append(Reading(*row))
            store.write(batch.readings, batch.events)
            path.unlink()

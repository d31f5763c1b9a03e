"""Keeping the status publisher running, in a process of its own so that no fit delays a reading."""

import asyncio
import subprocess
from contextlib import suppress
from pathlib import Path

from daq.drivers import Sink
from daq.recorder.launch import launch

_RESTART_AFTER = 30.0


async def keep_publishing(database: Path, sink: Sink) -> None:
    """The publisher says what goes wrong, a line at a time, and ends when its input closes."""
    while True:
        child = launch("daq.recorder.publisher", errors=subprocess.DEVNULL)
        assert child.stdin and child.stdout
        try:
            child.stdin.write(bytes(database.resolve()) + b"\n")
            child.stdin.flush()
            while line := await asyncio.to_thread(child.stdout.readline):
                sink.note("publishing", None, line.decode(errors="replace").strip())
        finally:
            with suppress(OSError):
                child.stdin.close()
        child.stdout.close()
        sink.note("publishing", None, f"the publisher ended with status {child.wait()}.")
        await asyncio.sleep(_RESTART_AFTER)

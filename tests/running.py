"""What the tests of live instruments and recorders share."""

import asyncio
import sys

import pytest

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")


async def until(condition):
    """The limit is only for a test that would hang; a busy computer stays far within it."""
    async with asyncio.timeout(120):
        while not condition():
            await asyncio.sleep(0.01)


def keller(port, name="level", **keys):
    """A transducer's table, with a time-out that no load will reach."""
    return {"name": name, "profile": "keller-series-30", "port": port, "timeout": "20 s"} | keys

"""One user to a network port.

The system keeps a second user off a local port, but a gateway lets anyone connect. A file lock
stands in, SQLite's because it works on every system and ends with its process.
"""

import sqlite3
import tempfile
from contextlib import ExitStack, suppress
from hashlib import sha256
from pathlib import Path


def claim(url: str, holder: ExitStack) -> bool:
    """Claim the port until `holder` is closed. False if someone else on this computer has it."""
    place = url.lower().partition("://")[2].partition("?")[0].replace("localhost", "127.0.0.1")
    # A lock that cannot be made is no reason to lose a test.
    with suppress(OSError):
        folder = Path(tempfile.gettempdir()) / "headwatch-ports"
        folder.mkdir(exist_ok=True)
        try:
            path = folder / sha256(place.encode()).hexdigest()[:16]
            lock = sqlite3.connect(path, timeout=0, isolation_level=None, check_same_thread=False)
            holder.callback(lock.close)
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            return error.sqlite_errorcode != sqlite3.SQLITE_BUSY
    return True

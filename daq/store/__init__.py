"""The SQLite store."""

from daq.store.database import Store
from daq.store.heartbeat import Heartbeat
from daq.store.opening import is_database
from daq.store.rows import Event, Reading

__all__ = ["Event", "Heartbeat", "Reading", "Store", "is_database"]

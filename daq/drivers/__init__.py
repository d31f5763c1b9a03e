"""Drivers, which turn instruments' protocols into readings."""

from daq.drivers.cadence import Cadence
from daq.drivers.driver import Context, Driver, Sink
from daq.drivers.registry import build_drivers

__all__ = ["Cadence", "Context", "Driver", "Sink", "build_drivers"]

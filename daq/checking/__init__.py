"""Finding what is wrong with a plan or its instruments before a test begins."""

from daq.checking.plan import check_plan
from daq.checking.plausibility import Finding
from daq.checking.scan import Found, scan
from daq.checking.sensors import check_recorded, check_sensors

__all__ = ["Finding", "Found", "check_plan", "check_recorded", "check_sensors", "scan"]

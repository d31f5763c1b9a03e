"""The plan file."""

from daq.plan.loading import load_plan, parse_plan
from daq.plan.model import Plan
from daq.plan.sensors import Sensor

__all__ = ["Plan", "Sensor", "load_plan", "parse_plan"]

"""The recorder, which takes readings from the drivers to the database."""

from daq.recorder.detached import start_recorder, stop_recorder
from daq.recorder.recorder import Recorder, record

__all__ = ["Recorder", "record", "start_recorder", "stop_recorder"]

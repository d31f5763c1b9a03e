"""The recorder, which takes readings from the drivers to the database."""

from daq.recorder.detached import start_recorder, stop_recorder
from daq.recorder.loop import run_until_interrupted
from daq.recorder.recorder import Recorder, record

__all__ = ["Recorder", "record", "run_until_interrupted", "start_recorder", "stop_recorder"]

"""The recorder, which takes readings from the drivers to the database."""

from daq.recorder.detached import start_recorder, stop_recorder
from daq.recorder.lock import is_recording
from daq.recorder.recorder import Recorder, record

__all__ = ["Recorder", "is_recording", "record", "start_recorder", "stop_recorder"]

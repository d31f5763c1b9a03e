"""Files added to a recorded test, and a test's data handed back."""

from daq.exchange.exporting import export_test
from daq.exchange.importing import import_file, undo_import
from daq.exchange.request import Request

__all__ = ["Request", "export_test", "import_file", "undo_import"]

"""Data files, recognised by their content."""

from daq.readers.contents import Column, Contents, Hints
from daq.readers.registry import read_file

__all__ = ["Column", "Contents", "Hints", "read_file"]

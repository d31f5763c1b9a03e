"""The plan file, instruments, the recorder, the database and data files.

The names here are public; everything else in the package may change.
"""

from typing import TYPE_CHECKING

from analysis.exports import on_demand

if TYPE_CHECKING:
    from daq.dataset.field_test import FieldTest, open_test

__all__ = ["FieldTest", "open_test"]
__getattr__ = on_demand(
    __name__, {"open_test": "dataset.field_test", "FieldTest": "dataset.field_test"}
)

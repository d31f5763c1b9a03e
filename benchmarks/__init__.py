"""Measurements that are too slow, or too dependent on the machine, to be tests."""

import os

# Read when NumPy loads. The matrices are small, and more threads only contend.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

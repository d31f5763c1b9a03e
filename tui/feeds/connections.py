"""A test opened twice, so that the latest readings never wait for a fit."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from threading import Lock
from typing import Self

from daq.dataset.field_test import FieldTest, open_test


class Connection:
    """An open test, lent to one thread at a time."""

    def __init__(self, path: Path) -> None:
        self._lock = Lock()
        self._test = open_test(path)

    @contextmanager
    def borrow(self) -> Iterator[FieldTest]:
        with self._lock:
            yield self._test

    def close(self) -> None:
        with self._lock:
            self._test.close()


class Connected:
    """The base of a feed: one connection for readings and one for fitting."""

    def __init__(self, path: Path) -> None:
        with ExitStack() as stack:
            self._readings = Connection(path)
            stack.callback(self._readings.close)
            self._fitting = Connection(path)
            stack.callback(self._fitting.close)
            with self._readings.borrow() as test:
                self.plan = test.plan
                self._prepare(test)
            self._stack = stack.pop_all()

    def _prepare(self, test: FieldTest) -> None:
        """Read what the feed needs at the outset. If this fails, the connections are closed."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

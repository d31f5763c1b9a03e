"""A whole simulated test, run by a crew that follows the advice."""

import math
import pickle
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import Self

from analysis.errors import InputError
from analysis.results import Assessment, Phase
from daq.dataset.field_test import FieldTest, open_test
from daq.recorder.launch import launch
from simulators.world import World

_CHECKPOINTS_PER_CYCLE = 6
_READINGS_BEFORE_FIRST_CHECKPOINT = 10

# Seconds on screen, for a phase that runs to its cap.
_BASELINE_SECONDS = 4.0
_PUMPING_SECONDS = 48.0
_RECOVERY_SECONDS = 26.0
_SINGLE_PHASE_SECONDS = 60.0
_STOP_SECONDS = 5.0


class _Ended(Exception):
    """The demo was closed, or its recorder was asked to stop."""


class Demo:
    """The instruments and the recorder run in a child process, and write to `database`.

    Simulated time waits for each assessment, so the outcome does not depend on the computer.
    """

    def __init__(self, world: World, database: Path, *, paced: bool) -> None:
        self._world = world
        self._database = database
        self._paced = paced
        self._closed = threading.Event()
        self._sending = threading.Lock()
        self._child: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        if self._database.is_file() and self._database.stat().st_size:
            raise InputError(
                f"{self._database} exists, and a demo must not mix with its contents. "
                "Name a new file."
            )
        self._errors = TemporaryFile()
        self._child = launch("simulators.demo_site", errors=self._errors)
        try:
            with suppress(_Ended):
                self._order(self._world, self._database)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
        if self._child and self._child.stdout:
            self._child.stdout.close()
        self._errors.close()

    def close(self) -> None:
        """End the recording in good order, and with it the assessments. Any thread may call it."""
        self._closed.set()
        if self._child is None or self._child.stdin is None:
            return
        with self._sending, suppress(OSError):
            self._child.stdin.close()
        try:
            self._child.wait(30)
        except subprocess.TimeoutExpired:
            self._child.kill()
            self._child.wait()

    def assessments(self) -> Iterator[Assessment]:
        """Drive the test to its end, giving the assessment at each checkpoint."""
        with suppress(_Ended), open_test(self._database) as test:
            yield from self._run(test)
        self.close()

    def _run(self, test: FieldTest) -> Iterator[Assessment]:
        world = self._world
        yield from self._visit(test, [world.baseline / 2, world.baseline], _BASELINE_SECONDS)
        self._order("begin")
        recovers = world.follows_advice and world.plan.kind == "pumping"
        yield from self._phase(test, _PUMPING_SECONDS if recovers else _SINGLE_PHASE_SECONDS)
        if recovers:
            self._closed.wait(_STOP_SECONDS if self._paced else 0)
            self._order("end")
            yield from self._phase(test, _RECOVERY_SECONDS, of="recovery")

    def _phase(
        self, test: FieldTest, seconds: float, of: Phase | None = None
    ) -> Iterator[Assessment]:
        """Go on until the advice is to stop; if `of` names a phase, to stop that one."""
        world = self._world
        first = _READINGS_BEFORE_FIRST_CHECKPOINT * world.interval
        steps = math.ceil(_CHECKPOINTS_PER_CYCLE * math.log10(world.duration / first) - 0.25)
        times = [first * 10 ** (step / _CHECKPOINTS_PER_CYCLE) for step in range(steps)]
        for assessment in self._visit(test, [*times, world.duration], seconds):
            yield assessment
            advised = assessment.advice.state in ("stop", "stop-now")
            if world.follows_advice and advised and of in (None, assessment.phase):
                return

    def _visit(self, test: FieldTest, times: list[float], seconds: float) -> Iterator[Assessment]:
        share = seconds / len(times) if self._paced else 0.0
        assessing = 0.0
        for elapsed in times:
            self._order("advance", elapsed, max(0.0, share - assessing))
            start = time.monotonic()
            assessment = test.assess()
            assessing = time.monotonic() - start
            yield assessment

    def _order(self, *order: object) -> None:
        """Have the child do something, and wait until its readings are committed."""
        child = self._child
        assert child and child.stdin and child.stdout, "a Demo is used in a with statement"
        message = pickle.dumps(order)
        try:
            with self._sending:
                child.stdin.write(message)
                child.stdin.flush()
            error = pickle.load(child.stdout)
        except (EOFError, OSError, ValueError):  # ValueError: `close` has closed the pipe
            if self._closed.is_set() or child.wait() == 0:
                raise _Ended from None
            self._errors.seek(0)
            said = self._errors.read().decode(errors="replace")
            raise RuntimeError(f"the demo's instruments failed:\n{said}") from None
        if error:
            raise error

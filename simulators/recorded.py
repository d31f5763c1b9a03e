"""A real test played again, for virtual instruments to measure."""

import numpy as np

from analysis.errors import InputError
from analysis.numerics.arrays import Array
from analysis.preparation.levels import level_trace, stated_static
from analysis.preparation.readings import BLOCK
from daq.dataset.field_test import FieldTest
from simulators.plans import without_sources
from simulators.world import EASING, submergence


class RecordedWorld:
    follows_advice = False

    def __init__(self, test: FieldTest) -> None:
        sources, span, zero = test.sources(), test.span(), test.zero()
        if span is None or zero is None:
            raise InputError(f"{test.path} holds no test to play. Name one that has begun.")
        self.plan = without_sources(test.plan)
        self.wells = tuple(sources.levels)
        self.duration = span[1] - zero
        self._schedule = test.record_at(span[1]).schedule
        self._start: float | None = None
        self._levels: dict[str, tuple[Array, Array]] = {}
        everywhere = np.arange(span[0], span[1] + BLOCK, 5 * BLOCK).tolist()
        for well, channel in sources.levels.items():
            if channel.measures == "recovery":
                raise InputError(
                    f'{test.path}: well "{well}" has recovery alone, which cannot be played.'
                )
            trace = level_trace(channel, span[1], everywhere)
            static = stated_static(sources, channel, span[1])
            time, rise = (
                trace.time - zero,
                trace.value - (static.level if static else trace.value[0]),
            )
            if time[0] >= 0:  # without a baseline, the level rests until the start
                time, rise = np.append(-1e-3, time), np.append(0.0, rise)
            self._levels[well] = time, submergence(rise) + rise
        self.interval = max(min(float(np.diff(t[1:]).min()) for t, _ in self._levels.values()), 0.1)
        self.baseline = max(zero - span[0], 60.0)

    def begin(self, time: float) -> None:
        self._start = time

    def end(self, time: float) -> None:
        """The recording says when the pump stopped."""

    def spacing(self, time: float) -> float:
        """Slower where the crew read slowly, but never across a change of rate."""
        if self._schedule is None or self._start is None or time <= self._start:
            return self.interval
        elapsed = time - self._start
        changes = self._schedule.times - elapsed
        limits = [-EASING * changes[changes <= 0].max(), *changes[changes > 0] / 2]
        for times, _ in self._levels.values():
            after = min(int(times.searchsorted(elapsed, side="right")), len(times) - 1)
            limits.append(times[after] - times[after - 1])
        return self.interval * max(int(min(limits) / self.interval), 1)

    def level(self, well: str, time: float) -> float:
        elapsed = -1e-3 if self._start is None else time - self._start
        return float(np.interp(elapsed, *self._levels[well]))

    def flow(self, time: float) -> float:
        if self._schedule is None or self._start is None:
            return 0.0
        return float(self._schedule.rate_at(np.array([time - self._start]))[0])

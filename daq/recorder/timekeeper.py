"""Keeping a test's time through outages and through changes of the computer's clock."""

import os
from collections.abc import Callable

from analysis.results.words import duration
from daq.store import Event, Heartbeat
from daq.system.clock import Clock, Instant, SystemClock, this_instant

_LEAST_STEP = 1.0
_LEAST_PAUSE = 10.0
_NEGLIGIBLE = 0.01  # an error in time, as a share of the time since the outage


class Timekeeper:
    """Sets a system clock and reports what befalls it. A simulated clock is left alone."""

    def __init__(self, clock: Clock, report: Callable[[Event], None]) -> None:
        self._clock, self._report = clock, report
        self._system = clock if isinstance(clock, SystemClock) else None
        self._read = self._system.read if self._system else this_instant
        self._last = self._read()
        self._doubted_since: float | None = None
        self._lead = 0.0

    def resume(self, last: Heartbeat) -> None:
        """Carry on the time of an earlier recorder."""
        if self._system is None:
            return
        self._last = here = self._read()
        now, doubtful = last.carry_on(here)
        self._system.offset = now - here.uptime
        self._doubted_since, self._lead = last.doubted_since, last.trusted_lead
        if doubtful:
            self._doubted_since = last.doubted_since or now
            text = (
                "the computer's clock has not kept time through the outage, which may have been "
                "longer than it seems. Set the clock, or connect to a network."
            )
            self._report(Event(now, "clock-doubt", text=text))
        elif (last.computer, last.boot) == (here.computer, here.boot) and here.boot:
            self._judge(here, here.wall - last.wall_time - (now - last.time))
        elif self._doubted_since is not None:
            self._settle(self._doubted_since, now, None)

    def check(self) -> None:
        """Look for a step or a pause since the last look."""
        if self._system is None:
            return
        here, last = self._read(), self._last
        self._last, passed = here, here.uptime - last.uptime
        if passed > _LEAST_PAUSE:
            start = last.uptime + self._system.offset
            text = f"the computer slept or stood still for {duration(passed)}."
            self._report(Event(start, "outage", value=passed, until=start + passed, text=text))
        self._judge(here, here.wall - last.wall - passed)

    def _judge(self, here: Instant, step: float) -> None:
        assert self._system
        if abs(step) < _LEAST_STEP:
            return
        now = here.uptime + self._system.offset
        missed = here.wall + self._lead - now
        if self._doubted_since is not None and missed > -_LEAST_STEP:
            self._system.offset += max(missed, 0.0)
            self._settle(self._doubted_since, now + max(missed, 0.0), max(missed, 0.0))
            return
        text = (
            f"the computer's clock was set {'forward' if step > 0 else 'back'} by "
            f"{duration(abs(step))}. The test keeps its own time."
        )
        self._report(Event(now, "clock-step", value=step, text=text))

    def _settle(self, since: float, now: float, missed: float | None) -> None:
        """End the doubt. What was stamped meanwhile is early by `missed`, if that is known."""
        self._doubted_since = None
        amount = "an unknown time" if missed is None else duration(missed)
        text = f"the clock is set again. Readings and marks since the outage are early by {amount}."
        self._report(Event(since, "clock-set", value=missed, until=now, text=text))
        if missed is None or missed >= _LEAST_STEP:
            until = now if missed is None else min(now, since + missed / _NEGLIGIBLE)
            self._report(
                Event(since, "exclude", until=until, text="stamped before the clock was set")
            )

    def heartbeat(self) -> Heartbeat:
        """One that holds the time and nothing else yet."""
        self.check()
        here = self._last if self._system else self._read()
        return Heartbeat(
            here.uptime + self._system.offset if self._system else self._clock.now(),
            here.wall,
            os.getpid(),
            uptime=here.uptime,
            boot=here.boot,
            computer=here.computer,
            doubted_since=self._doubted_since,
            lead=self._lead,
        )

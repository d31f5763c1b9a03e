"""How often each sensor is read."""

import math
from collections.abc import Iterable

from analysis.site.units import find_unit, head_factor
from daq.plan import Plan, Sensor
from daq.store import Reading

_BURST = 10.0  # seconds of reading flat out after a change
_EASING = 0.01  # of the time since the change: 230 readings a log cycle
_FIRST_INTERVAL = 1.0  # from the recorder's start, so that a short baseline has enough readings
_FRESH_MARK = 60.0

# The longest intervals. Those of the sensors that will see the next change bound the doubt about
# its time; the others stay well short of the minute after which a sensor is called stale.
_SLUG_WELL = 0.05
_FLOWMETER = 0.5
_PUMPED_WELL = 1.0
_OTHERS = {"slug": 1.0, "pumping": 10.0}

_LEAST_RISE = 0.01  # m
_LEAST_FLOW_CHANGE = 0.02  # of the highest rate
_LEAST_FLOW = 1e-6  # m³/s


class _Watch:
    """One sensor's recent past. A reading is a surprise if it strays far more than usual from
    the running mean; noise and a steady trend both count as usual."""

    def __init__(self) -> None:
        self.time = -math.inf
        self.gaps = (0.0, 0.0)
        self.peak = 0.0
        self.moved = False
        self._count = 0
        self._mean = self._usual = 0.0

    def hear(self, time: float) -> None:
        if self.time > -math.inf:
            self.gaps = self.gaps[1], time - self.time
        self.time = time

    def is_surprised(self, value: float, least: float) -> bool:
        self._count += 1
        stray = abs(value - self._mean) if self._count > 1 else 0.0
        surprised = self._count > 5 and stray > max(least, 6 * self._usual)
        self._mean += (value - self._mean) * max(0.1, 1 / self._count)
        self._usual += (stray - self._usual) * max(0.02, 1 / self._count)
        return surprised


class Cadence:
    """Flat out after a slug or a change of rate, and ever slower from then on."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._watches = {sensor.name: _Watch() for sensor in plan.sensors}
        self._started: float | None = None
        self._changed: float | None = None
        self._planned_rate = max((abs(rate) for _, rate in plan.steps), default=0.0)
        automatic = [sensor for sensor in plan.sensors if not sensor.by_hand]
        levels = [sensor for sensor in automatic if sensor.quantity in ("level", "depth_to_water")]
        meters = [sensor for sensor in automatic if sensor.quantity == "flow"]
        nearest = [sensor for sensor in levels if sensor.well == plan.control.name]
        well = _SLUG_WELL if plan.kind == "slug" else _PUMPED_WELL
        # The sensors that look out for the next change, each with its longest interval.
        self._lookouts = {sensor.name: well for sensor in nearest or ([] if meters else levels)}
        self._lookouts |= {sensor.name: _FLOWMETER for sensor in meters}

    def interval(self, sensor: Sensor, time: float) -> float:
        """Seconds from a reading at `time` to the next. Zero is as fast as the line allows.

        The answer can shorten at any moment, so a driver asks again while it waits.
        """
        if sensor.interval:
            return sensor.interval
        if sensor.quantity == "barometer":
            return _OTHERS["pumping"]
        if self._changed is not None:
            since = time - self._changed
            eased = 0.0 if since < _BURST else _EASING * since
        else:
            since = 0.0 if self._started is None else time - self._started
            eased = max(_FIRST_INTERVAL, _EASING * since)
        return min(eased, self._lookouts.get(sensor.name, _OTHERS[self.plan.kind]))

    def expected(self, time: float) -> dict[str, float]:
        """The intervals that are known, as far as the line keeps up with them.

        An MQTT sensor keeps its own, unless the plan states it.
        """
        return {
            sensor.name: max(
                self.interval(sensor, time),
                min(self._watches[sensor.name].gaps) if sensor.port else 0.0,
            )
            for sensor in self.plan.sensors
            if sensor.port or sensor.interval
        }

    def mark(self, time: float, now: float) -> None:
        """Take the operator's word for a change. Confirming it may have taken them a while."""
        self._change(now if now - time < _FRESH_MARK else time)

    def observe(self, readings: Iterable[Reading], now: float) -> None:
        """Look for a change in new readings."""
        if self._started is None:
            self._started = now
        for reading in readings:
            watch = self._watches.get(reading.sensor)
            if watch is None or reading.fault or reading.time <= watch.time:
                continue
            watch.hear(reading.time)
            if reading.sensor in self._lookouts and self._shows_change(watch, reading):
                self._change(min(reading.time, now))

    def _shows_change(self, watch: _Watch, reading: Reading) -> bool:
        unit = find_unit(reading.unit)
        if unit is None or reading.value is None or not math.isfinite(reading.value):
            return False
        if unit.dimension == "flow":
            rate = reading.value * unit.factor
            scale = self._planned_rate or watch.peak
            surprised = watch.is_surprised(rate, max(_LEAST_FLOW_CHANGE * scale, _LEAST_FLOW))
            watch.peak = max(watch.peak, abs(rate))
            return surprised
        if unit.dimension == "volume":
            # A totaliser moves in whole counts, so only its first start from rest is plain.
            started = not watch.moved and watch.is_surprised(reading.value, 0.0)
            watch.moved |= started
            return started
        if unit.dimension in ("length", "pressure"):
            return watch.is_surprised(reading.value * head_factor(reading.unit), _LEAST_RISE)
        return False

    def _change(self, time: float) -> None:
        self._changed = time if self._changed is None else max(self._changed, time)

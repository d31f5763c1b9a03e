"""How often each sensor is read."""

from daq.plan import Plan, Sensor

_DEFAULT_INTERVALS = {"pumping": 1.0, "slug": 0.1}


class Cadence:
    """A steady pace. Drivers ask again after every reading, so a subclass may vary it."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def interval(self, sensor: Sensor, time: float) -> float:
        """Seconds from a reading at `time` to the next."""
        return sensor.interval or _DEFAULT_INTERVALS[self.plan.kind]

    def expected(self, time: float) -> dict[str, float]:
        """The intervals that are known. An MQTT sensor keeps its own, unless the plan states it."""
        known = (sensor for sensor in self.plan.sensors if sensor.port or sensor.interval)
        return {sensor.name: self.interval(sensor, time) for sensor in known}

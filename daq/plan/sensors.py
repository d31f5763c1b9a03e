"""The `[[sensors]]` tables of a plan."""

from typing import Literal

from daq.plan.fields import Duration, Name, Section

Measures = Literal["level", "depth_to_water", "flow", "barometer"]


class Sensor(Section):
    name: Name
    well: str | None = None
    measures: Measures | None = None
    unit: str | None = None
    profile: str | None = None
    port: str | None = None
    address: int = 1
    interval: Duration | None = None
    timeout: Duration | None = None
    broker: str | None = None
    topic: str | None = None
    value_field: str | None = None
    time_field: str | None = None

    @property
    def quantity(self) -> Measures:
        """What the sensor measures, by the plan or else by its profile."""
        return self.measures or "level"

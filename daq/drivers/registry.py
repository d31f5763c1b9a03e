"""Which driver serves which sensors."""

from collections import defaultdict
from collections.abc import Sequence

from daq.drivers.driver import Context, Driver
from daq.drivers.mqtt import MqttDriver
from daq.drivers.serial_choice import serial_driver
from daq.plan.sensors import Sensor


def build_drivers(sensors: Sequence[Sensor], context: Context) -> list[Driver]:
    """One driver for each port or broker, not yet opened."""
    groups: dict[tuple[str | None, str | None], list[Sensor]] = defaultdict(list)
    for sensor in sensors:
        if not sensor.by_hand:
            groups[sensor.port, sensor.broker].append(sensor)
    return [
        serial_driver(group, context) if port else MqttDriver(group, context)
        for (port, _), group in groups.items()
    ]

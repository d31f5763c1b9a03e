"""Which driver serves which sensors."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

from daq.drivers.driver import Context, Driver
from daq.drivers.modbus import ModbusDriver
from daq.drivers.mqtt import MqttDriver
from daq.plan.sensors import Sensor

_DRIVERS: dict[str, Callable[[Sequence[Sensor], Context], Driver]] = {
    "modbus": ModbusDriver,
    "mqtt": MqttDriver,
}


def build_drivers(sensors: Sequence[Sensor], context: Context) -> list[Driver]:
    """One driver for each connection, not yet opened."""
    groups: dict[Hashable, list[Sensor]] = defaultdict(list)
    for sensor in sensors:
        if sensor.by_hand:
            continue
        # MQTT sensors with and without their own times need different kinds of session.
        groups[sensor.driver, sensor.port or sensor.broker, bool(sensor.time_field)].append(sensor)
    return [_DRIVERS[group[0].driver](group, context) for group in groups.values()]

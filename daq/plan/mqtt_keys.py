"""The keys of a sensor that publishes to an MQTT broker."""

from urllib.parse import urlsplit

from pydantic import field_validator

from analysis.errors import InputError
from analysis.units import find_unit, require_unit
from daq.plan.fields import Name
from daq.plan.sensor_keys import DIMENSIONS, SensorKeys


class MqttKeys(SensorKeys):
    broker: str | None = None
    topic: Name | None = None
    value_field: Name | None = None
    time_field: Name | None = None

    @field_validator("broker")
    @classmethod
    def _check_broker(cls, broker: str) -> str:
        if "@" in broker:
            raise InputError("it holds a login, which would be stored with the test. Remove it.")
        try:
            url = urlsplit(broker)
            (url.hostname or "").encode("idna")
            valid = url.scheme in ("mqtt", "mqtts") and url.hostname and url.port != 0
        except ValueError:
            valid = False
        if not valid or url.path.strip("/"):
            raise InputError(
                f'"{broker}" is not a broker\'s address. Write "mqtt://host:1883", '
                'or "mqtts://host:8883" for TLS.'
            )
        return broker

    @field_validator("topic")
    @classmethod
    def _check_topic(cls, topic: str) -> str:
        levels = topic.split("/")
        if "#" in levels[:-1] or any(len(level) > 1 and {"+", "#"} & {*level} for level in levels):
            raise InputError(
                f'"{topic}" is not a topic. Let + stand for a whole level, and # for the last.'
            )
        return topic

    def _check_mqtt(self) -> None:
        examples = {"broker": "mqtt://127.0.0.1:1883", "topic": "site/well"}
        examples["unit"] = {"flow": "L/s", "barometer": "mbar"}.get(self.quantity, "m")
        for key, example in examples.items():
            if getattr(self, key) is None:
                raise InputError(f'{key} is missing. Add, for example, {key} = "{example}".')
        unit = find_unit(self.unit or "")
        if self.measures is None and unit and unit.dimension == "flow":
            raise InputError(f'"{self.unit}" is a unit of flow. Add measures = "flow".')
        require_unit(self.unit or "", *DIMENSIONS[self.quantity])
        if self.time_field and not self.value_field:
            raise InputError("time_field needs a JSON payload. Add value_field too.")

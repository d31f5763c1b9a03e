"""The keys of a sensor that publishes to an MQTT broker."""

import re
from typing import Literal
from urllib.parse import urlsplit

from pydantic import field_validator

from analysis.errors import InputError
from analysis.units import find_unit, require_unit
from daq.plan.fields import Name, Time
from daq.plan.sensor_keys import DIMENSIONS, SensorKeys
from daq.readers.zones import parse_zone

_LORAWAN_TOPIC = re.compile(r"v3/[^/]+/devices/[^/]+/[^/]+|application/[^/]+/device/[^/]+/.+")


class MqttKeys(SensorKeys):
    broker: str | None = None
    topic: Name | None = None
    value_field: Name | None = None
    time_field: Name | None = None
    payload: Literal["json", "senml", "things-stack", "chirpstack"] | None = None
    time_zone: str | None = None
    clock_offset: Time = 0.0  # added to the sensor's own times
    error_values: tuple[float, ...] | None = None
    username: Name | None = None
    password_env: str | None = None  # a variable's name: the plan is stored with the test
    ca_file: Name | None = None

    @property
    def uses_tls(self) -> bool:
        return urlsplit(self.broker or "").scheme == "mqtts"

    @property
    def has_own_times(self) -> bool:
        """Whether the plan shows that each message says when it was measured."""
        if self.time_field or self.payload:
            return bool(self.time_field) or self.payload != "json"
        return bool(_LORAWAN_TOPIC.fullmatch(self.topic or ""))

    @field_validator("broker")
    @classmethod
    def _check_broker(cls, broker: str) -> str:
        if {"@", "?", "#"} & {*broker}:
            raise InputError(
                "it seems to hold a login, which would be stored with the test. "
                "Keep only the host and port, and give username and password_env."
            )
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
        if not topic.isprintable() or len(topic) > 1000:
            raise InputError("it is too long or holds a control character. Retype it.")
        return topic

    @field_validator("password_env", mode="before")
    @classmethod
    def _check_variable(cls, name: object) -> str:
        if not (isinstance(name, str) and name.isascii() and name.isidentifier()):
            raise InputError(
                "it must be the name of an environment variable, not the password. "
                'Write, for example, "MQTT_PASSWORD", and set that variable.'
            )
        return name

    @field_validator("time_zone")
    @classmethod
    def _check_zone(cls, name: str) -> str:
        parse_zone(name)
        return name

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
        if self.time_field and self.payload == "senml":
            raise InputError("SenML carries its own times. Remove time_field.")
        if (self.time_field or self.payload == "json") and not self.value_field:
            raise InputError("a JSON payload needs the path to its value. Add value_field too.")
        if self.time_zone and not self.time_field:
            raise InputError("time_zone applies to time_field. Add that, or remove time_zone.")
        if self.clock_offset and not self.has_own_times:
            raise InputError("clock_offset needs the sensor's times. Add time_field or payload.")
        if self.password_env and not self.username:
            raise InputError("a password needs a user. Add username.")
        if self.ca_file and not self.uses_tls:
            raise InputError('ca_file is for TLS. Begin the broker\'s address with "mqtts://".')

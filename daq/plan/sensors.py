"""The `[[sensors]]` tables of a plan."""

from typing import Literal, Self
from urllib.parse import urlsplit

from pydantic import field_validator, model_validator

from analysis.errors import InputError
from analysis.units import find_unit, require_unit
from daq.plan.fields import Duration, Name, Section
from daq.profiles import Measures, Parity, load_profile, profile_names

DriverName = Literal["modbus", "mqtt"]

_DIMENSIONS: dict[Measures, tuple[str, ...]] = {
    "level": ("length", "pressure"),
    "depth_to_water": ("length",),
    "flow": ("flow",),
    "barometer": ("pressure", "length"),
}
_SERIAL_KEYS = ("profile", "port", "address", "baud", "parity", "timeout")
_MQTT_KEYS = ("broker", "topic", "value_field", "time_field")


class Sensor(Section):
    name: Name
    well: str | None = None
    measures: Measures | None = None
    unit: str | None = None
    interval: Duration | None = None

    profile: str | None = None
    port: Name | None = None
    address: int = 1
    baud: int | None = None
    parity: Parity | None = None
    timeout: Duration | None = None

    broker: str | None = None
    topic: Name | None = None
    value_field: Name | None = None
    time_field: Name | None = None

    @property
    def quantity(self) -> Measures:
        """What the sensor measures, by the plan or else by its profile."""
        return self.measures or (load_profile(self.profile).measures if self.profile else "level")

    @property
    def driver(self) -> DriverName:
        return load_profile(self.profile).driver if self.profile else "mqtt"

    @field_validator("profile")
    @classmethod
    def _check_profile(cls, name: str) -> str:
        load_profile(name)
        return name

    @field_validator("address")
    @classmethod
    def _check_address(cls, address: int) -> int:
        # Beyond the standard's 247, because Keller instruments answer to 250.
        if not 1 <= address <= 255:
            raise InputError(f"{address} is not a Modbus address. Give one from 1 to 255.")
        return address

    @field_validator("baud")
    @classmethod
    def _check_baud(cls, baud: int) -> int:
        if not 300 <= baud <= 1_000_000:
            raise InputError(f"{baud} is not a line speed. Give the instrument's, such as 9600.")
        return baud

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

    @model_validator(mode="after")
    def _check(self) -> Self:
        serial = [key for key in _SERIAL_KEYS if key in self.model_fields_set]
        mqtt = [key for key in _MQTT_KEYS if key in self.model_fields_set]
        if serial and mqtt:
            raise InputError(
                f"{serial[0]} belongs to a serial instrument and {mqtt[0]} to an MQTT sensor. "
                "Keep the keys of one kind."
            )
        if serial:
            self._check_serial()
        elif mqtt:
            self._check_mqtt()
        else:
            raise InputError("it has no source. Give profile and port, or broker and topic.")
        return self

    def _check_serial(self) -> None:
        if self.profile is None:
            raise InputError(f"profile is missing. Add one of: {', '.join(profile_names())}.")
        if self.port is None:
            raise InputError('port is missing. Add, for example, port = "COM3" or "/dev/ttyUSB0".')
        profile = load_profile(self.profile)
        sent = find_unit(profile.unit)
        if self.unit is not None and find_unit(self.unit) != sent:
            raise InputError(f"a {self.profile} always sends {profile.unit}. Remove unit.")
        if sent is None or sent.dimension not in _DIMENSIONS[self.quantity]:
            raise InputError(
                f"a {self.profile} sends {profile.unit}, so it cannot measure {self.quantity}. "
                "Remove measures, or choose another profile."
            )

    def _check_mqtt(self) -> None:
        examples = {"broker": "mqtt://127.0.0.1:1883", "topic": "site/well"}
        examples["unit"] = {"flow": "L/s", "barometer": "mbar"}.get(self.quantity, "m")
        for key, example in examples.items():
            if getattr(self, key) is None:
                raise InputError(f'{key} is missing. Add, for example, {key} = "{example}".')
        unit = find_unit(self.unit or "")
        if self.measures is None and unit and unit.dimension == "flow":
            raise InputError(f'"{self.unit}" is a unit of flow. Add measures = "flow".')
        require_unit(self.unit or "", *_DIMENSIONS[self.quantity])
        if self.time_field and not self.value_field:
            raise InputError("time_field needs a JSON payload. Add value_field too.")

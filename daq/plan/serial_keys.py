"""The keys of an instrument on a serial port."""

from pydantic import field_validator

from analysis.errors import InputError
from analysis.units import find_unit
from daq.plan.fields import Duration, Name
from daq.plan.sensor_keys import DIMENSIONS, SensorKeys
from daq.profiles import Measures, Parity, load_profile, profile_names


class SerialKeys(SensorKeys):
    profile: str | None = None
    port: Name | None = None
    address: int = 1
    baud: int | None = None
    parity: Parity | None = None
    timeout: Duration | None = None

    @property
    def quantity(self) -> Measures:
        """What the sensor measures, by the plan or else by its profile."""
        return self.measures or (load_profile(self.profile).measures if self.profile else "level")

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

    def _check_serial(self) -> None:
        if self.profile is None:
            raise InputError(f"profile is missing. Add one of: {', '.join(profile_names())}.")
        if self.port is None:
            raise InputError('port is missing. Add, for example, port = "COM3" or "/dev/ttyUSB0".')
        profile = load_profile(self.profile)
        sent = find_unit(profile.unit)
        if self.unit is not None and find_unit(self.unit) != sent:
            raise InputError(f"a {self.profile} always sends {profile.unit}. Remove unit.")
        if sent is None or sent.dimension not in DIMENSIONS[self.quantity]:
            raise InputError(
                f"a {self.profile} sends {profile.unit}, so it cannot measure {self.quantity}. "
                "Remove measures, or choose another profile."
            )

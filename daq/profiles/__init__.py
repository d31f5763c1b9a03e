"""Instrument profiles: one TOML file for each make of Modbus instrument."""

from daq.profiles.profile import (
    LineSettings,
    Measures,
    Parity,
    Profile,
    load_profile,
    profile_names,
)

__all__ = ["LineSettings", "Measures", "Parity", "Profile", "load_profile", "profile_names"]

"""Instrument profiles: one TOML file for each make of serial instrument."""

from daq.profiles.loading import configure_profile, is_own_profile, load_profile, profile_names
from daq.profiles.modbus import ModbusProfile
from daq.profiles.profile import LineSettings, Measures, Parity, Profile, SerialProfile
from daq.profiles.sdi12 import Sdi12Profile
from daq.profiles.text import TextProfile

__all__ = [
    "LineSettings",
    "Measures",
    "ModbusProfile",
    "Parity",
    "Profile",
    "Sdi12Profile",
    "SerialProfile",
    "TextProfile",
    "configure_profile",
    "is_own_profile",
    "load_profile",
    "profile_names",
]

"""From an MQTT payload to measurements, in whichever format it comes."""

from daq.drivers.mqtt.payloads.content import Content, Measurement, NoReading, Oversized, Unusable
from daq.drivers.mqtt.payloads.recognition import parse_payload

__all__ = ["Content", "Measurement", "NoReading", "Oversized", "Unusable", "parse_payload"]

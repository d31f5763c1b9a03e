"""Virtual instruments that speak the real protocols, on this computer only."""

from simulators.instruments.bus import Bus, serve_on_pty, serve_on_socket
from simulators.instruments.devices import Device, Flowmeter, Transducer
from simulators.instruments.mqtt import Publisher, embedded_broker

__all__ = [
    "Bus",
    "Device",
    "Flowmeter",
    "Publisher",
    "Transducer",
    "embedded_broker",
    "serve_on_pty",
    "serve_on_socket",
]

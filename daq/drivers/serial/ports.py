"""The computer's serial ports, and knowing an adapter again when its name has changed."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from serial.tools.list_ports import comports

from analysis.errors import InputError

BY_SERIAL_NUMBER = "usb:"


@dataclass(frozen=True)
class Port:
    name: str
    description: str = ""
    model: tuple[int | None, int | None] = (None, None)  # USB vendor and product
    serial_number: str | None = None
    socket: str | None = None  # where it is plugged in, and after ":" which of its ports this is

    @property
    def channel(self) -> str:
        return (self.socket or "").partition(":")[2]


def list_ports() -> list[Port]:
    return [
        Port(
            port.device,
            "" if port.description == "n/a" else port.description,
            (port.vid, port.pid),
            port.serial_number or None,
            port.location,
        )
        for port in sorted(comports())
    ]


def resolve(name: str) -> str:
    """The name to open for a plan's `port`."""
    if not name.startswith(BY_SERIAL_NUMBER):
        return name
    number = name.removeprefix(BY_SERIAL_NUMBER)
    found = [port.name for port in list_ports() if port.serial_number == number]
    if not found:
        raise InputError(
            f"no adapter has serial number {number}. Plug it in, or see headwatch check --ports."
        )
    if len(found) > 1:
        raise InputError(f"{' and '.join(found)} share the serial number {number}. Name the port.")
    return found[0]


@dataclass(frozen=True)
class Adapter:
    """A USB adapter as it was first seen."""

    port: Port
    unique: bool  # cheap adapters have no serial number, or all the same one

    @classmethod
    def behind(cls, name: str) -> Self | None:
        ports, names = list_ports(), (name.lower(), str(Path(name).resolve()).lower())
        port = next((port for port in ports if port.name.lower() in names), None)
        if port is None or port.model[0] is None:
            return None
        twins = sum(_same_serial_number(port, other) for other in ports)
        return cls(port, bool(port.serial_number) and twins == 1)

    def present_name(self) -> str | None:
        """Its old name proves nothing: another adapter, with other wells behind it, may have it."""
        for port in list_ports():
            if not _same_serial_number(self.port, port):
                continue
            same_place = port.socket == self.port.socket and (port.socket or port == self.port)
            if self.unique or same_place:
                return port.name
        return None


def _same_serial_number(one: Port, other: Port) -> bool:
    return (one.model, one.serial_number, one.channel) == (
        other.model,
        other.serial_number,
        other.channel,
    )

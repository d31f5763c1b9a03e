"""Looking for instruments on one serial line. It only reads, and changes no setting."""

import asyncio
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from string import digits

from analysis.errors import InputError
from daq.checking.plausibility import doubt
from daq.drivers.modbus.driver import ModbusInstrument
from daq.drivers.modbus.exchange import Exchange
from daq.drivers.modbus.frames import read_request
from daq.drivers.serial.dialogue import Dialogue
from daq.drivers.serial.line import PollFailed, PortLost, SerialLine
from daq.drivers.serial.polling import Later
from daq.plan import Sensor
from daq.profiles import LineSettings, ModbusProfile, load_profile, profile_names
from daq.system.clock import SystemClock

_LISTEN = 2.5  # s; also wakes a sleeping instrument, and outlasts an adapter's restart
_MODBUS_WAIT = 0.12  # s; Keller promises an answer within 0.1
_SDI12_WAIT = 0.5


@dataclass(frozen=True)
class Found:
    protocol: str
    framing: str  # empty on a network port, whose gateway decides
    address: str
    detail: str


def scan(port: str, addresses: Sequence[int], advance: Callable[[float], None]) -> list[Found]:
    """What answers, at the profiles' line settings. `advance` is told the share done."""
    return asyncio.run(_scan(port, addresses, advance))


def _candidates(port: str, address: int) -> Iterator[tuple[Sensor, ModbusProfile]]:
    for name in profile_names():
        if load_profile(name).driver != "modbus" or name == "modbus" or name.endswith("-total"):
            continue
        keys = {"name": name, "profile": name, "port": port, "address": address, "timeout": "0.3 s"}
        try:
            sensor = Sensor.model_validate(keys)
        except ValueError:  # its unit is not known, and any will do to judge its size
            sensor = Sensor.model_validate(keys | {"unit": "m"})
        profile = sensor.instrument(Path())
        assert isinstance(profile, ModbusProfile)
        yield sensor, profile


async def _scan(
    port: str, addresses: Sequence[int], advance: Callable[[float], None]
) -> list[Found]:
    usual = LineSettings()
    known = {profile.line.framing: profile.line for _, profile in _candidates(port, 1)}
    settings = [usual] if "://" in port else list(({usual.framing: usual} | known).values())
    found: list[Found] = []
    for done, setting in enumerate(settings):
        line = SerialLine(port, setting)
        try:
            await line.open()
            framing = "" if line.is_remote else setting.framing
            if sample := await line.call(partial(_listen, line)):
                return [*found, Found("text", framing, "", f"sends {sample}")]
            for count, address in enumerate(addresses):
                advance((done + count / len(addresses)) / len(settings))
                if detail := await line.call(partial(_try_modbus, line, address)):
                    found.append(Found("Modbus", framing, str(address), detail))
            for character in digits if setting.framing == usual.framing and not found else "":
                if detail := await line.call(partial(_try_sdi12, line, character)):
                    found.append(Found("SDI-12", framing, character, detail))
        except InputError:
            if setting.framing == usual.framing:  # other settings may be beyond the adapter
                raise
        except PortLost:
            raise InputError(f"port {port} was lost. {line.cure}") from None
        finally:
            await line.close()
    return found


def _listen(line: SerialLine) -> str | None:
    dialogue = Dialogue(line, Counter())
    dialogue.say("", "\r")
    early = list(dialogue.replies(_LISTEN - 1))
    # An adapter's greeting comes once, but a stream goes on.
    lines = [reply.decode("latin-1") for reply in dialogue.replies(1.0)]
    legible = early and lines and all(text.isprintable() for text in lines)
    return repr(lines[-1][:80]) if legible else None


def _try_modbus(line: SerialLine, address: int) -> str | None:
    clock = SystemClock()
    if not Exchange(line, clock).knock(read_request(address, 3, 2, 2), _MODBUS_WAIT):
        return None
    likenesses: list[str] = []
    idle: list[str] = []  # unused registers read zero too, so that is weak evidence
    for sensor, profile in _candidates(line.name, address):
        # Awake by now, and a stale value would serve as well as a fresh one.
        awake = profile.model_copy(update={"sleep": None})
        with suppress(PollFailed):
            reading = ModbusInstrument(sensor, awake, Exchange(line, clock), clock).read()
            assert not isinstance(reading, Later)
            if not reading.fault and not doubt([reading], sensor.quantity):
                unit = "" if sensor.unit else f" {reading.unit}"
                likeness = f"{sensor.profile} ({reading.value:.6g}{unit})"
                (likenesses if reading.value else idle).append(likeness)
    likenesses = likenesses or idle
    return f"reads as {' or '.join(likenesses)}" if likenesses else "answers, but fits no profile"


def _try_sdi12(line: SerialLine, address: str) -> str | None:
    dialogue = Dialogue(line, Counter())
    for _ in range(3):  # a first answer may be garbage, and Modbus may have confused the adapter
        dialogue.say(f"{address}I!", "")
        reply = next(dialogue.replies(_SDI12_WAIT), b"").decode("latin-1")
        if reply[:1] == address and reply[1:3].isdigit() and reply.isprintable():
            return f"is {' '.join(f'{reply[3:11]} {reply[11:17]}'.split())}"
        if not reply and address != digits[0]:
            break
    return None

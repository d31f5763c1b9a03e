"""Polling the Modbus RTU instruments that share one line."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from analysis.errors import InputError
from daq.drivers.driver import RETRY_AFTER, Context
from daq.drivers.modbus_exchange import Exchange, NoAnswer
from daq.drivers.modbus_frames import ModbusError, read_request
from daq.drivers.serial_line import PortLost, SerialLine
from daq.plan import Sensor
from daq.profiles import LineSettings, Profile, load_profile
from daq.store import Reading

_DEFAULT_TIMEOUT = 0.5
# Each time-out holds up the whole line, so a device that keeps failing is asked less often.
_FAILURES_BEFORE_REST = 3
_REST_IN_TIMEOUTS = 20


@dataclass
class _Device:
    sensor: Sensor
    profile: Profile
    due: float = 0.0
    failures: int = 0

    @property
    def timeout(self) -> float:
        return self.sensor.timeout or _DEFAULT_TIMEOUT

    @property
    def settings(self) -> LineSettings:
        line = self.profile.line
        return LineSettings(
            baud=self.sensor.baud or line.baud,
            parity=self.sensor.parity or line.parity,
            stop_bits=line.stop_bits,
        )

    def request(self, address: int, count: int) -> bytes:
        return read_request(self.sensor.address, self.profile.function, address, count)


class ModbusDriver:
    def __init__(self, sensors: Sequence[Sensor], context: Context) -> None:
        self.sensors = sensors
        self._context = context
        self._devices = [_Device(sensor, load_profile(sensor.profile or "")) for sensor in sensors]
        self._check_sharing()
        self._line = SerialLine(sensors[0].port or "", self._devices[0].settings)
        self._exchange = Exchange(self._line, context.clock)

    def _check_sharing(self) -> None:
        for index, device in enumerate(self._devices):
            for other in self._devices[:index]:
                both = f'sensors "{other.sensor.name}" and "{device.sensor.name}" share port'
                if other.sensor.address == device.sensor.address:
                    raise InputError(
                        f"{both} {device.sensor.port} and address {device.sensor.address}. "
                        "Give each instrument its own address."
                    )
                if other.settings != device.settings:
                    raise InputError(
                        f"{both} {device.sensor.port} but differ in baud or parity. "
                        "Set the instruments alike, or give each its own adapter."
                    )

    async def open(self) -> None:
        await self._line.open()

    async def close(self) -> None:
        await self._line.close()

    async def run(self) -> None:
        clock = self._context.clock
        for device in self._devices:
            device.due = clock.now()
        while True:
            device = min(self._devices, key=lambda device: device.due)
            await clock.sleep_until(device.due)
            try:
                await self._poll(device)
            except PortLost:
                await self._reopen()
            self._schedule(device)

    def _schedule(self, device: _Device) -> None:
        now = self._context.clock.now()
        # Only a clock that was set back wakes a device early. All would then fall silent.
        if (early := device.due - now) > 1:
            for other in self._devices:
                other.due -= early
        interval = self._context.cadence.interval(device.sensor, now)
        if device.failures >= _FAILURES_BEFORE_REST:
            interval = max(interval, _REST_IN_TIMEOUTS * device.timeout)
        device.due = max(device.due + interval, now)

    async def _poll(self, device: _Device) -> None:
        try:
            reading = await self._line.call(partial(self._read, device))
        except ModbusError as error:
            device.failures += 1
            hint = device.profile.hint if isinstance(error, NoAnswer) else ""
            self._context.sink.fault(device.sensor.name, f"{error} {hint}".strip())
        else:
            device.failures = 0
            self._context.sink.add([reading])

    def _read(self, device: _Device) -> Reading:
        profile, ask = device.profile, partial(self._exchange.ask, timeout=device.timeout)
        time, data = ask(device.request(profile.value.address, 2))
        value = profile.value.decode(data)
        fault = None
        if not math.isfinite(value):
            fault = "out of range" if math.isinf(value) else "the sensor reports a failure"
        elif profile.status:
            try:
                fault = profile.status.fault(ask(device.request(profile.status.address, 1))[1])
            except (ModbusError, PortLost):
                fault = "its status could not be read"
        return Reading(device.sensor.name, time, value, profile.unit, fault)

    async def _reopen(self) -> None:
        clock = self._context.clock
        for sensor in self.sensors:
            self._context.sink.fault(
                sensor.name, f"port {self._line.name} was lost. Check the adapter and its cable."
            )
        while not self._line.is_open:
            await clock.sleep_until(clock.now() + RETRY_AFTER)
            with suppress(InputError):
                await self._line.open()

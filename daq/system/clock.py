"""The recorder's sense of time, which a simulation can replace."""

import asyncio
import platform
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple, Protocol

_LONGEST_NAP = 1.0  # asyncio's own timer stands still while the computer sleeps


class Clock(Protocol):
    """Stamps readings and spaces them. Time-outs and the heartbeat keep to real time."""

    def now(self) -> float:
        """Unix seconds. Any thread may ask."""

    async def sleep_until(self, moment: float) -> None: ...


class Instant(NamedTuple):
    """What a computer's two clocks say."""

    wall: float  # Unix seconds; anyone may set it
    uptime: float  # never set, and runs on through sleep; comparable only within one boot
    boot: str  # empty where the system does not say
    computer: str


def this_instant() -> Instant:
    boot, computer = _boot(), _computer()
    if sys.platform == "win32":
        uptime = time.perf_counter()
    elif sys.platform == "linux":
        uptime = time.clock_gettime(time.CLOCK_BOOTTIME)
    else:
        uptime = time.clock_gettime(time.CLOCK_MONOTONIC)  # unlike time.monotonic, counts sleep
    return Instant(time.time(), uptime, boot, computer)


@cache
def _boot() -> str:
    with suppress(OSError):
        if sys.platform == "win32":
            import winreg

            manager = r"SYSTEM\CurrentControlSet\Control\Session Manager"
            place = rf"{manager}\Memory Management\PrefetchParameters"
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, place) as key:
                return str(winreg.QueryValueEx(key, "BootId")[0])
        elif sys.platform == "darwin":
            command = ["/usr/sbin/sysctl", "-n", "kern.bootsessionuuid"]
            return subprocess.run(command, capture_output=True, text=True).stdout.strip()
        else:
            return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    return ""


@cache
def _computer() -> str:
    return platform.node()


class SystemClock:
    """Set from the wall clock once, and from then on moved by uptime alone."""

    def __init__(self, read: Callable[[], Instant] = this_instant) -> None:
        self.read = read
        here = read()
        self.offset = here.wall - here.uptime

    def now(self) -> float:
        return self.read().uptime + self.offset

    async def sleep_until(self, moment: float) -> None:
        while (left := moment - self.now()) > _LONGEST_NAP:
            await asyncio.sleep(_LONGEST_NAP)
        await asyncio.sleep(max(0.0, left))

"""A real Mosquitto on a loopback port. Unlike the embedded broker, it redelivers."""

import getpass
import os
import shutil
import socket
import subprocess
import time
from pathlib import Path
from typing import Self

from analysis.errors import InputError
from simulators.instruments.mqtt import free_port

_PATIENCE = 20.0


def find_mosquitto() -> str | None:
    # Debian puts it outside an ordinary user's path.
    return shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")


class Mosquitto:
    """Keeps its files in `folder`. `settings` are lines of its configuration."""

    def __init__(self, folder: Path, *settings: str) -> None:
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._configuration = folder / f"mosquitto-{self.port}.conf"
        lines = [f"listener {self.port} 127.0.0.1", "allow_anonymous true", "set_tcp_nodelay true"]
        if os.name == "posix":
            # Otherwise root gives way to a user who cannot read the folder.
            lines.append(f"user {getpass.getuser()}")
        self._configuration.write_text("\n".join([*lines, *settings, ""]), "utf-8")

    def start(self) -> None:
        if (program := find_mosquitto()) is None:
            raise InputError("Mosquitto is not installed. Install it, and put it on the PATH.")
        log = self._configuration.with_suffix(".log")
        with log.open("wb") as output:
            self._process = subprocess.Popen(
                [program, "-c", self._configuration], stdout=output, stderr=output
            )
        deadline = time.monotonic() + _PATIENCE
        while self._process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            time.sleep(0.01)
        self.stop()
        raise InputError(f"Mosquitto did not start. See {log}.")

    def stop(self) -> None:
        self._process.terminate()
        self._process.wait()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

"""An embedded MQTT broker, and a sensor that publishes to it."""

import json
import logging
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal, Self
from urllib.parse import urlsplit

import aiomqtt
from amqtt.broker import Broker

# Without a handler, every client that leaves is reported on the terminal.
for _name in ("amqtt", "transitions"):
    logging.getLogger(_name).addHandler(logging.NullHandler())


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@asynccontextmanager
async def embedded_broker(port: int = 0) -> AsyncIterator[str]:
    """Run a broker on a loopback port, by default a free one, and give its URL."""
    port = port or free_port()
    broker = Broker(
        {
            "listeners": {"default": {"type": "tcp", "bind": f"127.0.0.1:{port}"}},
            "plugins": {
                "amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}
            },
        }
    )
    await broker.start()
    try:
        yield f"mqtt://127.0.0.1:{port}"
    finally:
        await broker.shutdown()


Payload = Literal["number", "json", "senml", "things-stack", "chirpstack"]


@dataclass
class Faults:
    """Each can be switched while the sensor runs."""

    silent: bool = False  # readings are lost
    offline: bool = False  # readings are kept, and sent late, after the next one that gets out
    repeating: bool = False
    retaining: bool = False
    unreliable: bool = False  # publishes at QoS 0
    truncating: bool = False
    error_value: float | None = None  # sent in place of the reading
    clock_error: float = 0.0  # s ahead
    padding: int = 0  # bytes


class Publisher:
    """A sensor that publishes at QoS 1, by default `{"value": …, "time": …}`."""

    def __init__(self, broker: str, topic: str, payload: Payload = "json") -> None:
        url = urlsplit(broker)
        self.faults = Faults()
        self._client = aiomqtt.Client(url.hostname or "", url.port or 1883, timeout=60)
        self._topic = topic
        self._payload = payload
        self._kept: list[str] = []

    async def __aenter__(self) -> Self:
        await self._client.__aenter__()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._client.__aexit__(None, None, None)

    async def publish(self, value: float, time: float) -> None:
        faults = self.faults
        if faults.silent:
            return
        value = value if faults.error_value is None else faults.error_value
        text = json.dumps(_document(self._payload, value, time + faults.clock_error))
        text = (text[: len(text) // 2] if faults.truncating else text) + " " * faults.padding
        if faults.offline:
            self._kept.append(text)
            return
        texts, self._kept = [text] * (1 + faults.repeating) + self._kept, []
        for text in texts:
            await self._client.publish(
                self._topic, text, qos=0 if faults.unreliable else 1, retain=faults.retaining
            )


def _document(payload: Payload, value: float, time: float) -> object:
    if payload == "number":
        return value
    if payload == "json":
        return {"value": value, "time": time}
    if payload == "senml":
        return [{"bn": "virtual:", "bt": time, "n": "level", "v": value}]
    received, decoded = datetime.fromtimestamp(time, UTC).isoformat(), {"depth": value}
    if payload == "chirpstack":
        return {"deviceInfo": {"deviceName": "virtual"}, "time": received, "object": decoded}
    return {
        "end_device_ids": {"device_id": "virtual"},
        "received_at": received,
        "uplink_message": {"decoded_payload": decoded},
    }

"""An embedded MQTT broker, and a sensor that publishes to it."""

import json
import logging
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Self
from urllib.parse import urlsplit

import aiomqtt
from amqtt.broker import Broker

# Without a handler, every client that leaves is reported on the terminal.
for _name in ("amqtt", "transitions"):
    logging.getLogger(_name).addHandler(logging.NullHandler())


@asynccontextmanager
async def embedded_broker(port: int = 0) -> AsyncIterator[str]:
    """Run a broker on a loopback port, by default a free one, and give its URL."""
    if not port:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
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


class Publisher:
    """A sensor that sends `{"value": …, "time": …}` at QoS 1."""

    def __init__(self, broker: str, topic: str) -> None:
        url = urlsplit(broker)
        self._client = aiomqtt.Client(url.hostname or "", url.port or 1883, timeout=60)
        self._topic = topic

    async def __aenter__(self) -> Self:
        await self._client.__aenter__()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._client.__aexit__(None, None, None)

    async def publish(self, value: float, time: float) -> None:
        await self._client.publish(self._topic, json.dumps({"value": value, "time": time}), qos=1)

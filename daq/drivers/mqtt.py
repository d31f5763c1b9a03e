"""Receiving the MQTT sensors that share one broker."""

import asyncio
import logging
import ssl
from collections.abc import Sequence
from contextlib import AsyncExitStack, suppress
from functools import partial
from urllib.parse import urlsplit
from zlib import crc32

import aiomqtt

from analysis.errors import InputError
from daq.drivers.driver import RETRY_AFTER, Context
from daq.drivers.payloads import parse_payload
from daq.plan import Sensor

# Faults go to the database. Without a handler the library would print them as well.
_LOG = logging.getLogger(__name__)
_LOG.addHandler(logging.NullHandler())


class MqttDriver:
    """Serves sensors that all have a `time_field`, or that all lack one.

    With one, the broker is asked to keep messages during an outage. Without, it is not: they
    would arrive in a heap and be stamped with the wrong time.
    """

    def __init__(self, sensors: Sequence[Sensor], context: Context) -> None:
        self.sensors = sensors
        self._context = context
        self._broker = sensors[0].broker or ""
        self._persistent = sensors[0].time_field is not None
        self._connection = AsyncExitStack()
        self._client: aiomqtt.Client | None = None
        self._last_arrival = 0.0

    def _new_client(self) -> aiomqtt.Client:
        url = urlsplit(self._broker)
        secure = url.scheme == "mqtts"
        # A broker drops a client when another has its name, and need take no more than 23 letters.
        session = crc32(f"{self._broker} {self._persistent}".encode())
        client = aiomqtt.Client(
            url.hostname or "",
            url.port or (8883 if secure else 1883),
            identifier=f"hw{self._context.identity[:13]}{session:08x}",
            clean_session=not self._persistent,
            tls_context=ssl.create_default_context() if secure else None,
            keepalive=20,
            logger=_LOG,
        )
        # aiomqtt acknowledges on receipt, which loses what a crash catches before the commit.
        client._client.manual_ack_set(True)
        return client

    def _acknowledge(self, client: aiomqtt.Client, message: aiomqtt.Message) -> None:
        if client is self._client:
            client._client.ack(message.mid, message.qos)

    async def open(self) -> None:
        try:
            self._client = await self._connection.enter_async_context(self._new_client())
            for topic in dict.fromkeys(sensor.topic or "" for sensor in self.sensors):
                [granted] = await self._client.subscribe(topic, qos=1)
                if getattr(granted, "is_failure", granted == 0x80):
                    raise aiomqtt.MqttError(f'it refuses the topic "{topic}"')
        except aiomqtt.MqttError as error:
            await self.close()
            raise InputError(
                f"broker {self._broker} cannot be used ({error}). "
                "Check the address, the network, and that the broker is running."
            ) from None

    async def close(self) -> None:
        self._client = None
        with suppress(aiomqtt.MqttError, OSError):
            await self._connection.aclose()

    async def run(self) -> None:
        while True:
            if client := self._client:
                with suppress(aiomqtt.MqttError):
                    async for message in client.messages:
                        self._receive(client, message)
                await self.close()
            for sensor in self.sensors:
                self._context.sink.fault(
                    sensor.name, f"broker {self._broker} was lost. Check it and the network."
                )
            await asyncio.sleep(RETRY_AFTER)
            with suppress(InputError):
                await self.open()

    def _receive(self, client: aiomqtt.Client, message: aiomqtt.Message) -> None:
        arrival = self._context.clock.now()
        # Two messages within one tick of the clock must not pass for a repeat.
        if 0 <= self._last_arrival - arrival < 0.1:
            arrival = self._last_arrival + 1e-6
        self._last_arrival = arrival
        readings = [
            parse_payload(sensor, message.payload, arrival, message.retain)
            for sensor in self.sensors
            if message.topic.matches(sensor.topic or "")
        ]
        self._context.sink.add(readings, partial(self._acknowledge, client, message))

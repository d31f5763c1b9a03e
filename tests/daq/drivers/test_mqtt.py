import asyncio
from contextlib import suppress

import aiomqtt
import pytest

from analysis.errors import InputError
from simulators.instruments import Publisher, embedded_broker

TIME = 1_700_000_000.5


def sensor(broker, name="level", **keys):
    return {"name": name, "broker": broker, "topic": f"site/{name}", "unit": "m"} | keys


def timed(broker):
    return sensor(broker, value_field="value", time_field="time")


def port_of(broker):
    return int(broker.rpartition(":")[2])


async def test_each_topic_goes_to_its_sensor(driving):
    async with (
        embedded_broker() as broker,
        driving(timed(broker), sensor(broker, "bare", topic="+/bare")) as sink,
        Publisher(broker, "site/level") as publisher,
        aiomqtt.Client("127.0.0.1", port_of(broker)) as client,
    ):
        await publisher.publish(3.25, TIME)
        for number in range(5):
            await client.publish("site/bare", str(number), qos=1)
        await sink.until(lambda: len(sink.readings) == 6)
    assert ("level", TIME, 3.25, "m", None) in sink.readings
    assert sink.values("bare") == [0, 1, 2, 3, 4]
    assert len({reading.time for reading in sink.readings}) == 6


async def test_a_message_is_acknowledged_only_after_the_commit(driving):
    """Against a broker written out packet by packet, so that the wire itself is seen."""
    packets, connects = [], []

    async def broker(reader, writer):
        with suppress(asyncio.IncompleteReadError, ConnectionError):
            while True:
                kind, length = await reader.readexactly(2)
                body = await reader.readexactly(length)
                packets.append(kind >> 4)
                if kind >> 4 == 1:
                    connects.append(body)
                    writer.write(b"\x20\x02\0\0")
                elif kind >> 4 == 8:
                    publish = b'\0\x0asite/level\0\x07{"value": 1, "time": 1700000000}'
                    writer.write(b"\x90\x03" + body[:2] + b"\1")
                    writer.write(bytes([0x32, len(publish)]) + publish)
        writer.close()

    connect, acknowledge, subscribe, disconnect = 1, 4, 8, 14
    async with await asyncio.start_server(broker, "127.0.0.1", 0) as server:
        url = f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        async with driving(timed(url)) as sink:
            await sink.until(lambda: sink.readings)
        await sink.until(lambda: disconnect in packets)
        assert packets == [connect, subscribe, disconnect]

        async with driving(timed(url)) as sink:
            await sink.until(lambda: sink.readings)
            sink.uncommitted.pop()()
            await sink.until(lambda: acknowledge in packets)
    clean_session = connects[0][7] & 2
    assert not clean_session
    assert connects[0] == connects[1]


async def test_readings_resume_after_the_broker_restarts(driving):
    first = embedded_broker()
    broker = await first.__aenter__()
    async with driving(timed(broker)) as sink:
        await first.__aexit__(None, None, None)
        await sink.until(lambda: sink.faults)
        async with (
            embedded_broker(port_of(broker)),
            Publisher(broker, "site/level") as publisher,
            asyncio.timeout(30),
        ):
            while not sink.readings:
                await publisher.publish(2.0, TIME)
                await asyncio.sleep(0.05)
    assert "was lost" in sink.faults[0][1]
    assert sink.values("level")[0] == 2.0


async def test_a_missing_broker_is_named(driving):
    async with embedded_broker() as broker:
        pass
    with pytest.raises(InputError, match=f"broker {broker} cannot be used"):
        await driving(timed(broker)).__aenter__()

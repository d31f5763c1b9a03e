import asyncio

from daq.checking import scan
from simulators.instruments import (
    Bus,
    Flowmeter,
    RegisterMap,
    Sdi12Adapter,
    Sdi12Sensor,
    TextInstrument,
    Transducer,
    serve_on_socket,
)

DEVICES = {1: Transducer(lambda: 10.0), 3: Flowmeter(lambda: 0.005), 4: RegisterMap({})}


async def test_what_is_on_a_line():
    lines = [
        Bus(DEVICES, echo=True),
        Sdi12Adapter({"0": Sdi12Sensor(lambda: [1.0])}, mishaps=["garbage"]),
        TextInstrument(lambda: "P=1.5", interval=0.1),
    ]

    async def look(line):
        async with serve_on_socket(line) as port:
            found = await asyncio.to_thread(scan, port, [1, 2, 3, 4], lambda _: None)
        return [(one.protocol, one.address, one.detail) for one in found]

    assert await asyncio.gather(*map(look, lines)) == [
        [
            ("Modbus", "1", "reads as keller-series-30 (0.980665 bar)"),
            ("Modbus", "3", "reads as tuf-2000m (18 m3/h)"),
            ("Modbus", "4", "answers, but fits no profile"),
        ],
        [("SDI-12", "0", "is HEADWTCH LEVEL")],
        [("text", "", "sends 'P=1.5'")],
    ]

import asyncio
import struct
import time

import pytest

from daq.dataset.field_test import open_test
from daq.drivers.serial import ports as serial_ports
from daq.plan import load_plan
from daq.recorder import Recorder
from daq.store import Store
from daq.system.clock import SystemClock
from daq.system.event_loop import cancel
from simulators.instruments import (
    Bus,
    Flowmeter,
    Publisher,
    RegisterMap,
    Transducer,
    embedded_broker,
    serve_on_socket,
)
from tui.cli import main

SITE = """kind = "pumping"
units = "us"
[pumping]
rate = "10 L/s"
[[wells]]
name = "PW"
role = "control"
[[wells]]
name = "P30"
distance = "30 m"
"""


def sensor(name, *keys):
    return "\n".join(["[[sensors]]", f'name = "{name}"', 'well = "P30"', *keys, ""])


def modbus(name, port, profile, *keys):
    return sensor(name, f'port = "{port}"', f'profile = "{profile}"', *keys)


@pytest.fixture
def check(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        with pytest.raises(SystemExit) as ending:
            main(["check", *arguments])
        return ending.value.code, *capsys.readouterr()

    async def run(*arguments, plan=None):
        if plan:
            (tmp_path / "plan.toml").write_text(plan)
        return await asyncio.to_thread(command, *(["plan.toml"] if plan else []), *arguments)

    return run


def row(out, name):
    return " ".join(next(line for line in out.splitlines() if line.startswith(name)).split())


async def test_every_kind_of_sensor_is_shown_in_the_users_units(check, tmp_path):
    meter = Flowmeter(lambda: 0.01, total=lambda: 3.785411784)
    bus = Bus({1: Transducer(lambda: 3.048), 2: meter})
    async with serve_on_socket(bus) as port, embedded_broker() as broker:

        async def publish():
            async with Publisher(broker, "well") as publisher:
                while True:
                    await publisher.publish(6.096, time.time())
                    await asyncio.sleep(0.1)

        radio = f'broker = "{broker}"', 'topic = "well"', 'value_field = "value"', 'unit = "m"'
        plan = SITE + modbus("level", port, "keller-series-30", 'timeout = "10 s"')
        plan += modbus("flow", port, "tuf-2000m", "address = 2", 'timeout = "10 s"')
        plan += modbus("total", port, "tuf-2000m-total", "address = 2", 'timeout = "10 s"')
        plan += sensor("radio", *radio, 'time_field = "time"')
        plan += sensor("tape", "by_hand = true", 'measures = "depth_to_water"')
        publishing = asyncio.create_task(publish())
        status, out, error = await check(plan=plan)
        await cancel([publishing])
    assert (status, error) == (0, "")
    assert row(out, "level").startswith("level ok 10.00 ft of water (0.2989")
    assert row(out, "flow") == "flow ok 158.5 gpm (36 m3/h)"
    assert row(out, "total").startswith("total ok 1000 gal in all")
    assert row(out, "radio") == "radio ok 20.00 ft (6.096 m)"
    assert row(out, "tape") == "tape - read by hand."
    assert [path.name for path in tmp_path.iterdir()] == ["plan.toml"]


@pytest.mark.parametrize(
    ("keys", "cure"),
    [
        (["value.address = 3"], "value.address = 2 gives 0.960701 bar"),
        (
            ["value.address = 2", 'value.word_order = "low-first"'],
            'value.word_order = "high-first" gives 0.960701 bar',
        ),
    ],
    ids=["off by one", "word order"],
)
async def test_a_wrong_map_shows_at_set_up(check, keys, cure):
    device = RegisterMap({2: bytes.fromhex("3F75 F07B 3F76 06E0")})
    async with serve_on_socket(Bus({1: device})) as port:
        plan = SITE + modbus("level", port, "modbus", 'unit = "bar"', *keys)
        status, out, error = await check(plan=plan)
    assert status == 2
    assert "WRONG" in row(out, "level")
    assert 'plan.toml: sensor "level"' in error
    assert cure in error


async def test_a_known_value_betrays_a_map_that_looks_nearly_right(check):
    # This meter sends its high words first, and the flow's two happen to be alike.
    runs = {0: bytes.fromhex("4145 4146"), 6: struct.pack(">f", 1482.3), 71: bytes(2)}
    async with serve_on_socket(Bus({1: RegisterMap(runs)})) as port:
        status, _, error = await check(plan=SITE + modbus("flow", port, "tuf-2000m"))
    assert status == 2
    assert "speed of sound" in error


async def test_each_sensor_that_gives_nothing_is_named(check, tmp_path):
    async with serve_on_socket(Bus({})) as port, embedded_broker() as broker:
        radio = f'broker = "{broker}"', 'topic = "well"', 'unit = "m"'
        plan = SITE + modbus("dead", port, "keller-series-30", 'timeout = "50 ms"')
        plan += modbus("unplugged", (tmp_path / "port").as_posix(), "keller-series-30")
        plan += sensor("silent", *radio) + sensor("seldom", *radio, 'interval = "10 min"')
        status, out, error = await check("--wait", "0.2s", plan=plan)
    assert (status, error.count("\n")) == (2, 1)
    assert 'sensor "dead": no answer' in error
    assert '"unplugged", "silent", above' in error
    assert "does not exist" in row(out, "unplugged")
    assert "only every 10 min" in row(out, "seldom")


async def test_a_running_recorder_is_left_alone_and_its_test_outlives_a_profile(check, tmp_path):
    own, path, database = (tmp_path / name for name in ("own.toml", "plan.toml", "plan.db"))
    own.write_text('driver = "modbus"\nunit = "bar"\ntimeout = "10 s"\n[value]\naddress = 2\n')
    async with serve_on_socket(Bus({1: Transducer(lambda: 3.048)})) as port:
        path.write_text(SITE + modbus("level", port, "own.toml"))
        async with Recorder(load_plan(path), database, SystemClock(), asyncio.Event()):
            with Store(database) as store:
                while not store.latest("level"):
                    await asyncio.sleep(0.01)
            status, out, _ = await check("plan.toml")
            refused, _, error = await check("plan.toml", "--db", "other.db")
    assert (status, refused) == (0, 2)
    assert "10.00 ft" in row(out, "level")
    assert "is in use" in error
    own.unlink()
    with open_test(database) as test:
        assert test.assess().phase == "baseline"
        assert not [event for event in test.store.events() if event.kind == "fault"]


READINGS = "time_min,drawdown_m\n" + "".join(f"{2**k},{0.2 + 0.1 * k}\n" for k in range(10))


@pytest.mark.parametrize(
    ("rest", "status", "message"),
    [
        ("", 0, "no sensors or data files"),
        ('data = "p30.csv"\n[fit]\nmethod = "theis"', 0, "The data of P30 can be read"),
        ('data = "gone.csv"', 2, "gone.csv does not exist"),
        ('[fit]\nmethod = "thies"', 2, 'Did you mean "theis"'),
        ('[fit]\nmethod = "neuman"', 2, "needs thickness"),
        ('data = "p30.csv"\n[fit]\nmethod = "step-drawdown"', 2, "pumped well's own level"),
        (modbus("s", "no-port", "gone.toml"), 2, "gone.toml does not exist"),
    ],
)
async def test_plans(check, tmp_path, rest, status, message):
    (tmp_path / "p30.csv").write_text(READINGS)
    code, out, error = await check(plan=SITE + rest)
    assert code == status
    assert message in (error if status else out)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Say what to check"),
        ("plan.toml --ports", "Say what to check"),
        ("plan.toml --wait 0s", "--wait"),
        ("--scan no-port --addresses 9-300", "--addresses"),
        ("--scan no-port", "port no-port does not exist"),
    ],
)
async def test_mistakes_on_the_command_line(check, arguments, message):
    status, out, error = await check(*arguments.split())
    assert (status, out) == (2, "")
    assert message in error


async def test_ports_are_listed(check, monkeypatch):
    port = serial_ports.Port("COM3", "USB-RS485", (0x403, 0x6001), "A50285BI")
    monkeypatch.setattr(serial_ports, "list_ports", lambda: [port])
    assert await check("--ports") == (0, "COM3  usb:A50285BI  USB-RS485\n", "")

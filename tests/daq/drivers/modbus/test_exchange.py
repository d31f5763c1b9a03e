import pytest

from daq.drivers.modbus.exchange import Exchange
from daq.drivers.modbus.frames import read_request
from daq.drivers.serial.checksum import crc
from daq.drivers.serial.line import NoAnswer, PollFailed
from daq.system.clock import SystemClock

REQUEST = read_request(1, 3, 71, 1)


def reply(number):
    body = bytes([1, 3, 2, 0, number])
    return body + crc(body).to_bytes(2, "little")


class ScriptedLine:
    """For each request: what comes at once, a byte at a time, and what comes late."""

    def __init__(self, *script):
        self.script, self.waiting, self.late = list(script), b"", b""

    def send(self, _frame, _gap):
        prompt, late = self.script.pop(0)
        self.waiting, self.late = self.late + prompt, late

    def receive(self, count):
        # The long last look at the deadline gets all that has come, as from a real port.
        size = count if count > len(REQUEST) else 1
        data, self.waiting = self.waiting[:size], self.waiting[size:]
        return data

    def drain(self, _):
        self.waiting = self.late = b""


def ask(exchange, timeout=30):
    return exchange.ask(REQUEST, timeout)[1][1]


def test_an_echo_in_pieces():
    assert ask(Exchange(ScriptedLine((REQUEST + reply(7), b"")), SystemClock())) == 7


def test_an_echo_alone_is_no_answer():
    with pytest.raises(NoAnswer):
        ask(Exchange(ScriptedLine((REQUEST, b"")), SystemClock()), timeout=0.2)


def test_a_damaged_reply_is_told_from_silence():
    with pytest.raises(PollFailed, match="damaged"):
        ask(Exchange(ScriptedLine((reply(7)[:-1] + b"\1", b"")), SystemClock()), timeout=0.05)


def test_a_flood_is_cut_short():
    with pytest.raises(PollFailed, match="flooded"):
        ask(Exchange(ScriptedLine((b"U" * 1100 + reply(7), b"")), SystemClock()))


@pytest.mark.parametrize(
    "start",
    [[(b"", reply(1)), (reply(2), b"")], [(b"", b""), (reply(1), reply(2))]],
    ids=["during the drain", "after the next request"],
)
def test_a_late_reply_is_never_the_next_answer(start):
    exchange = Exchange(ScriptedLine(*start, (reply(3), b""), (reply(4), b"")), SystemClock())
    with pytest.raises(NoAnswer):
        ask(exchange, timeout=0.01)
    assert [ask(exchange), ask(exchange)] == [3, 4]

import pytest

from simulators.instruments import Bus, Flowmeter, Transducer

TRANSDUCER = Transducer(lambda: 0.9607007 / 0.0980665)


def sent(bus, received):
    return b"".join(burst.data for burst in bus.respond(received))


@pytest.mark.parametrize(
    ("device", "request_frame", "reply"),
    [
        (TRANSDUCER, "01 03 00 02 00 02 65 CB", "01 03 04 3F 75 F0 7B E3 DE"),
        (
            Flowmeter(lambda: 1.2345678 / 3600),
            "01 03 00 00 00 02 C4 0B",
            "01 03 04 06 51 3F 9E 3B 32",
        ),
        (
            Flowmeter(lambda: 0.0, total=lambda: 802.6095),
            "01 03 00 18 00 02 44 0C",
            "01 03 04 3F 31 00 0C A7 ED",
        ),
        (TRANSDUCER, "01 03 00 47 00 01 34 1F", "01 83 02 C0 F1"),
        (TRANSDUCER, "01 03 00 02 00 02 65 CC", ""),
    ],
    ids=["pressure", "flow", "total", "unknown register", "damaged request"],
)
def test_published_frames(device, request_frame, reply):
    assert sent(Bus({1: device}), bytearray.fromhex(request_frame)) == bytes.fromhex(reply)


def test_a_request_in_pieces_after_noise():
    bus, received = Bus({1: TRANSDUCER}), bytearray.fromhex("FF 00 01 03 00 02 00 02")
    assert sent(bus, received) == b""
    received += bytes.fromhex("65 CB")
    assert sent(bus, received) == bytes.fromhex("01 03 04 3F 75 F0 7B E3 DE")


def test_a_reply_takes_its_time_on_the_wire():
    [burst] = Bus({1: TRANSDUCER}, baud=9600).respond(bytearray.fromhex("01 03 00 02 00 02 65 CB"))
    assert burst.delay == pytest.approx((8 + 3.5 + 9) * 10 / 9600)

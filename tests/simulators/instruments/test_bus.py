import pytest

from simulators.instruments import Bus, Flowmeter, Transducer

TRANSDUCER = Transducer(lambda: 0.9607007 / 0.0980665)


@pytest.mark.parametrize(
    ("device", "request_frame", "reply"),
    [
        (TRANSDUCER, "01 03 00 02 00 02 65 CB", "01 03 04 3F 75 F0 7B E3 DE"),
        (
            Flowmeter(lambda: 1.2345678 / 3600),
            "01 03 00 00 00 02 C4 0B",
            "01 03 04 06 51 3F 9E 3B 32",
        ),
        (TRANSDUCER, "01 03 00 47 00 01 34 1F", "01 83 02 C0 F1"),
        (TRANSDUCER, "01 03 00 02 00 02 65 CC", ""),
    ],
    ids=["pressure", "flow", "unknown register", "damaged request"],
)
def test_published_frames(device, request_frame, reply):
    assert Bus({1: device}).respond(bytearray.fromhex(request_frame)) == bytes.fromhex(reply)


def test_a_request_in_pieces_after_noise():
    bus, received = Bus({1: TRANSDUCER}), bytearray.fromhex("FF 00 01 03 00 02 00 02")
    assert bus.respond(received) == b""
    received += bytes.fromhex("65 CB")
    assert bus.respond(received) == bytes.fromhex("01 03 04 3F 75 F0 7B E3 DE")

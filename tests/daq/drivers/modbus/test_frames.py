from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from daq.drivers.modbus.frames import Refused, find_reply, read_request
from daq.drivers.serial.checksum import crc
from daq.profiles import configure_profile

# From Keller's protocol manual, section 4.4.
REQUEST = bytes.fromhex("01 03 00 02 00 02 65 CB")
REPLY = bytes.fromhex("01 03 04 3F 75 F0 7B E3 DE")


def test_crc_check_value():
    assert crc(b"123456789") == 0x4B37


@pytest.mark.parametrize(
    ("address", "count", "frame"),
    [
        (2, 2, "01 03 00 02 00 02 65 CB"),
        (0x100, 4, "01 03 01 00 00 04 45 F5"),
        (0, 10, "01 03 00 00 00 0A C5 CD"),
        (3000, 2, "01 03 0B B8 00 02 46 0A"),
        (24, 2, "01 03 00 18 00 02 44 0C"),
    ],
)
def test_published_requests(address, count, frame):
    assert read_request(1, 3, address, count) == bytes.fromhex(frame)


@pytest.mark.parametrize(
    ("name", "reply", "value"),
    [
        ("keller-series-30", REPLY.hex(), 0.960701),
        ("tuf-2000m", "01 03 04 06 51 3F 9E 3B 32", 1.2345678),
        ("siemens-mag-6000", "01 03 04 40 C3 52 8B 62 C8", 6.1038260),
    ],
)
def test_published_replies(name, reply, value):
    registers = configure_profile(name, Path(), {}).value
    data = find_reply(read_request(1, 3, registers.address, 2), bytes.fromhex(reply))
    assert registers.decode(data) == pytest.approx(value, abs=5e-7)


@pytest.mark.parametrize("before", [b"", b"\0", REQUEST, b"\0" + REQUEST + b"\0\0", b"\xff\x01"])
def test_a_reply_is_found_only_once_it_is_whole(before):
    received = before + REPLY
    assert all(find_reply(REQUEST, received[:end]) is None for end in range(len(received)))
    assert find_reply(REQUEST, received) == find_reply(REQUEST, received + b"\0") == REPLY[3:7]


def test_a_padded_echo_with_a_valid_crc_is_no_reply():
    request = read_request(1, 3, 0x0400, 2)
    assert crc(request + b"\0") == 0
    assert find_reply(request, request + b"\0") is None


def test_a_padded_exception():
    with pytest.raises(Refused, match="unknown register"):
        find_reply(read_request(4, 3, 0, 2), bytes.fromhex("00 04 83 02 D0 F0 00"))


def test_another_devices_reply_is_ignored():
    assert find_reply(read_request(2, 3, 2, 2), REPLY) is None


def test_every_flipped_bit_is_caught():
    for bit in range(8 * len(REPLY)):
        damaged = (int.from_bytes(REPLY) ^ 1 << bit).to_bytes(len(REPLY))
        assert find_reply(REQUEST, damaged) is None


@settings(derandomize=True, deadline=None)
@given(st.binary(max_size=40))
def test_noise_after_a_reply_changes_nothing(noise):
    assert find_reply(REQUEST, REPLY + noise) == REPLY[3:7]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([REQUEST, REPLY[:3], REPLY[3:], b"\0"]) | st.binary(max_size=4)))
def test_only_a_whole_frame_with_a_good_crc_gives_data(pieces):
    received = b"".join(pieces)
    with suppress(Refused):
        if (data := find_reply(REQUEST, received)) is not None:
            body = REPLY[:3] + data
            assert body + crc(body).to_bytes(2, "little") in received

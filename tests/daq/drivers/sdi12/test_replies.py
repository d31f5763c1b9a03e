import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from daq.drivers.sdi12.replies import crc_characters, parse_promise, parse_values

seeded = settings(derandomize=True, deadline=None)
numbers = st.lists(st.integers(-9_999_999, 9_999_999), min_size=1, max_size=4)


def text_of(thousandths):
    return b"0" + "".join(f"{number / 1000:+.3f}" for number in thousandths).encode()


@pytest.mark.parametrize(
    ("reply", "values"),
    [
        # From the SDI-12 specification, version 1.3.
        (b"0AP@", []),
        (b"0+3.14OqZ", [3.14]),
        (b"0+3.14+2.718+1.414Ipz", [3.14, 2.718, 1.414]),
        (b"0+1.11+2.22+3.33+4.44+5.55+6.66I]q", [1.11, 2.22, 3.33, 4.44, 5.55, 6.66]),
        (b"1+1.23+2.34+345+4.4678KoO", [1.23, 2.34, 345, 4.4678]),
    ],
)
def test_published_replies(reply, values):
    assert parse_values(reply, reply[:1], has_crc=True) == values


def test_a_crc_may_hold_an_unprintable_character():
    assert parse_values(b"0+1.005+11.5@\x7fZ", b"0", has_crc=True) == [1.005, 11.5]
    assert parse_values(b"0+1.005+11.5@Z", b"0", has_crc=True) is None


@pytest.mark.parametrize(
    "reply", [b"+3.14", b"1+3.14", b"03.14", b"0+", b"0+1.23.4", b"0+12345678"]
)
def test_a_reply_that_only_looks_like_numbers(reply):
    assert parse_values(reply, b"0", has_crc=False) is None


@pytest.mark.parametrize(
    ("reply", "concurrent", "promise"),
    [(b"00053", False, (5, 3)), (b"004512", True, (45, 12)), (b"0053", False, None)],
)
def test_promises(reply, concurrent, promise):
    assert parse_promise(reply, b"0", concurrent=concurrent) == promise


@seeded
@given(numbers)
def test_values_come_back_as_sent(sent):
    assert parse_values(text_of(sent), b"0", has_crc=False) == [number / 1000 for number in sent]


@seeded
@given(numbers)
def test_with_a_crc_no_lost_character_goes_unnoticed(sent):
    reply = text_of(sent) + crc_characters(text_of(sent))
    for at in range(len(reply)):
        assert parse_values(reply[:at] + reply[at + 1 :], b"0", has_crc=True) is None


@seeded
@given(st.binary(max_size=12) | st.text("01+-.\0", max_size=12).map(str.encode), st.booleans())
def test_noise_is_refused_unless_it_is_well_formed(noise, flag):
    if values := parse_values(noise, b"0", has_crc=flag):
        assert noise[:2] in (b"0+", b"0-")
        assert len(values) == noise.count(b"+") + noise.count(b"-")
    if parse_promise(noise, b"0", concurrent=flag):
        assert noise.isdigit()
        assert len(noise) in (5, 5 + flag)

from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from daq.drivers.serial.dialogue import LONGEST_LINE, MOST_LINES, LineSplitter

pieces = st.binary(max_size=8) | st.sampled_from([b"\r\n", b"\n", b"\r", b"7" * 600])


@settings(derandomize=True, deadline=None)
@given(st.lists(pieces, max_size=30), st.integers(1, 700))
def test_lines_do_not_depend_on_how_the_bytes_arrive(parts, size):
    data, dropped = b"".join(parts) + b"\n", Counter()
    splitter = LineSplitter(dropped)
    chunks = (data[at : at + size] for at in range(0, len(data), size))
    lines = [line for chunk in chunks for line in splitter.feed(chunk, 0.0)]
    sent = data.splitlines()
    assert lines == [line for line in sent if line.strip() and len(line) <= LONGEST_LINE]
    assert dropped.total() == sum(len(line) > LONGEST_LINE for line in sent)


def test_lines_beyond_the_rate_are_counted():
    dropped = Counter()
    splitter = LineSplitter(dropped)
    taken = [len(splitter.feed(b"1\n" * 2 * MOST_LINES, now)) for now in (10.0, 10.5)]
    assert taken == [MOST_LINES, MOST_LINES / 2]
    assert dropped == {"beyond 500 a second": 4 * MOST_LINES - sum(taken)}

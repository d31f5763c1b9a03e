import pytest

from tui.dashboard.letters import block_letters
from tui.wording import VERDICTS


@pytest.mark.parametrize("words", [*VERDICTS.values(), "NO ADVICE"])
def test_every_verdict_leaves_room_for_its_reason(words):
    small, large = (block_letters(words, large=size).split("\n") for size in (False, True))
    assert (len(small), len(large)) == (3, 5)
    assert max(map(len, small)) <= 44

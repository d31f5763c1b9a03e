import math
from itertools import pairwise

import pytest

from tui.dashboard.axes import LinearAxis, LogTimeAxis


def test_time_ticks_give_real_times():
    ticks, labels = LogTimeAxis(100).get_ticks_and_labels(-0.5, 5.2)
    named = dict(zip(labels, ticks, strict=True))
    assert named["1 min"] == pytest.approx(math.log10(60))
    assert named["1 d"] == pytest.approx(math.log10(86400))


@pytest.mark.parametrize("limits", [(-2, 2), (0.1, 1.1), (1, 6), (3.6, 4.7)])
def test_time_labels_never_collide(limits):
    ticks = LogTimeAxis(33).get_ticks(*limits)
    assert len(ticks) >= 2
    assert min(b - a for a, b in pairwise(ticks)) * 33 / (limits[1] - limits[0]) >= 7


def test_linear_ticks_are_round():
    assert LinearAxis(10).get_ticks_and_labels(-0.01, 0.35)[1] == ["0", "0.1", "0.2", "0.3"]

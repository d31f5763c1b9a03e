import numpy as np

from tui.dashboard.plots.canvas import Canvas


def drawn(x, y, dashed=False):
    canvas = Canvas(6, 1)
    canvas.line(np.array(x), np.array(y), "", dashed)
    return canvas.text(0).plain


def test_a_line_is_cut_at_the_frame():
    assert drawn([-1e6, 1e6], [0.1, 0.1]) == "⣀⣀⣀⣀⣀⣀"


def test_a_gap_is_not_bridged_and_a_lone_place_shows():
    assert drawn([0, 0.3, np.nan, 1], [0.1, 0.1, np.nan, 0.9]) == "⣀⣀   ⠈"


def test_a_dashed_line_has_gaps():
    assert drawn([0, 2.0], [0.1, 0.1], dashed=True) == "⣀⡀ ⣀⡀ "

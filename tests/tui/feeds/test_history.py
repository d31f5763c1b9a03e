from tui.feeds.history import History


def test_a_month_of_estimates_stays_small_and_a_step_back_hides_the_future():
    history = History()
    for elapsed in range(1, 2_600_000, 500):
        history.advance(elapsed, {"storativity": None})
    assert 20 < len(history.points) < 60
    history.advance(5000, {"storativity": None})
    assert history.points[-1][0] == 5000


def test_a_moment_without_a_fit_is_not_tried_again():
    history, tried = History(), []
    history.advance(100, {})
    while (gap := history.gap()) and len(tried) < 100:
        tried.append(gap)
        history.add(gap, {})
    assert (len(tried), history.points) == (16, ())

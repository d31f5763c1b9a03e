from tui.feeds.rounds import next_due


def test_the_schedule_widens():
    times = [next_due(1000, None) - 1000]
    while times[-1] < 18000:
        times.append(next_due(1000, 1000 + times[-1]) - 1000)
    assert times == [
        *range(30, 181, 30),
        *range(240, 901, 60),
        *range(1200, 3601, 300),
        *range(4200, 7201, 600),
        *range(8400, 10801, 1200),
        *(14400, 18000),
    ]


def test_a_reading_a_little_early_or_late_counts_and_a_change_starts_afresh():
    assert [next_due(0, read) for read in (1180, 1260, 1000)] == [1500, 1500, 1200]
    assert next_due(5000, 4800) == 5030

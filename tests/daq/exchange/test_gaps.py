import numpy as np

from daq.exchange.gaps import in_gaps


def test_a_changing_pace_is_no_gap():
    known = np.concatenate([np.arange(-100, 0, 10.0), np.geomspace(0.05, 1000, 300)])
    assert not in_gaps(known, np.arange(-99, 999, 0.5)).any()


def test_gaps_and_both_ends_are_open():
    known = np.array([*range(10), *range(20, 30)], float)
    time = np.array([-1, 0.1, 4.5, 9.1, 10, 19, 19.9, 29, 30])
    assert time[in_gaps(known, time)].tolist() == [-1, 10, 19, 30]

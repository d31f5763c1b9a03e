import numpy as np
import pytest

from analysis.preparation.readings import Readings

TIME = np.arange(0.0, 100_000)
VALUE = np.log1p(TIME) + np.random.default_rng(1).normal(0, 0.002, len(TIME))


def test_the_order_and_batches_of_arrival_do_not_matter():
    whole = Readings.of(TIME, VALUE)
    piecemeal = Readings(lambda a, b: (TIME[int(a) : int(b)], VALUE[int(a) : int(b)]))
    for batch in np.array_split(np.random.default_rng(2).permutation(len(TIME)), 17):
        piecemeal.add(TIME[batch], VALUE[batch])
    one, other = whole.trace(77_777.5, [5000]), piecemeal.trace(77_777.5, [5000])
    assert np.array_equal(one.count, other.count)
    assert one.value == pytest.approx(other.value)
    assert one.count.sum() == 77_778
    assert len(one) < one.count.sum() / 10


def test_later_readings_have_no_say():
    spoilt = np.where(TIME > 30_010, 99.0, VALUE)
    one, other = Readings.of(TIME, VALUE).trace(30_010), Readings.of(TIME, spoilt).trace(30_010)
    assert np.array_equal(one.value, other.value)
    assert one.time[-1] == 30_010

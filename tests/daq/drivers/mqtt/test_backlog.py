from daq.drivers.mqtt.backlog import Backlog


def test_a_backlog_lasts_until_the_first_quiet_spell():
    backlog = Backlog(0.0)
    assert all(backlog.includes(step / 100) for step in range(500))
    assert not backlog.includes(9.0)
    assert not any(backlog.includes(10 + step / 100) for step in range(500))


def test_a_fast_sensor_is_not_doubted_for_ever():
    backlog = Backlog(0.0)
    assert sum(backlog.includes(step / 50) for step in range(5000)) == 60 * 50

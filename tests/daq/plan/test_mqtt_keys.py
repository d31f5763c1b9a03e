import pytest

from analysis.errors import InputError
from daq.plan import parse_plan

PLAN = """kind = "slug"
wells = [{ name = "W", role = "control" }]
[[sensors]]
name = "s"
well = "W"
unit = "m"
"""
SOURCE = 'broker = "mqtt://127.0.0.1"\ntopic = "a"\n'


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('password_env = "P"', "Add username"),
        ('ca_file = "ca.pem"', "mqtts://"),
        ('payload = "xml"', "not a choice"),
        ('payload = "json"', "Add value_field"),
        ('payload = "senml"\ntime_field = "t"', "Remove time_field"),
        ('time_zone = "Mars"', "not a time zone"),
        ('time_zone = "UTC"', "applies to time_field"),
        ('clock_offset = "1 h"', "needs the sensor's times"),
    ],
)
def test_mistakes_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        parse_plan(PLAN + SOURCE + keys)


@pytest.mark.parametrize(
    "keys",
    [
        SOURCE + 'password = "made.up"',
        SOURCE + 'username = "crew"\npassword_env = "made.up"',
        'broker = "mqtt://127.0.0.1?password=made.up"',
    ],
)
def test_a_password_in_the_plan_is_refused_without_being_repeated(keys):
    with pytest.raises(InputError, match="password_env") as caught:
        parse_plan(PLAN + keys)
    assert "made.up" not in str(caught.value)

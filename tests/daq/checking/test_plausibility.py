import pytest

from daq.checking.plausibility import doubt
from daq.store import Reading


@pytest.mark.parametrize(
    ("measures", "unit", "values", "cause"),
    [
        ("level", "bar", [0.96, 0.961], None),
        ("level", "m", [1650.0], None),
        ("level", "bar", [-3e29], "not a plausible level"),
        ("level", "psi", [2.3e-41], "not a plausible level"),
        ("level", "m", [0.01, 40.0], "jump about"),
        ("barometer", "bar", [1013.0], "not a plausible air pressure"),
        ("barometer", "inHg", [29.9], None),
        ("flow", "L/s", [0.0], None),
        ("flow", "m3/s", [788.0], "not a plausible flow"),
        ("flow", "m3", [80260.9, 80261.0], None),
    ],
)
def test_doubts(measures, unit, values, cause):
    found = doubt([Reading("s", time, value, unit) for time, value in enumerate(values)], measures)
    assert cause in found if cause else found is None

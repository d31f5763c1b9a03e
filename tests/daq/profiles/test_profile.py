import pytest

from analysis.units import find_unit
from daq.profiles import load_profile, profile_names


@pytest.mark.parametrize("name", profile_names())
def test_a_profiles_unit_suits_what_it_measures(name):
    profile = load_profile(name)
    assert (find_unit(profile.unit).dimension == "flow") == (profile.measures == "flow")


def test_only_the_bits_that_spoil_a_flow_are_faults():
    status = load_profile("tuf-2000m").status
    assert status.fault(b"\x00\x09") == "no signal, empty pipe"
    assert status.fault(b"\x0f\xc0") is None

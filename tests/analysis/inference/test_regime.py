from dataclasses import replace

import numpy as np
import pytest

from tests.building import PUMPED, THEIS, pumping, recover

BORE = replace(PUMPED, screen_radius=0.1, casing_radius=0.15)
SKINNED = {"transmissivity": 5e-4, "storativity": 2e-4, "skin": 12}


@pytest.mark.parametrize(("end", "name"), [(300, "storage"), (1e5, "radial")])
def test_the_hump_of_storage_is_no_measure_of_the_aquifer(end, name):
    setup, times = pumping(control=BORE, fixed={"storativity": 2e-4}), np.geomspace(3, end, 80)
    found = recover(setup, "papadopulos-cooper", SKINNED, times, noise=0.01, wells=["PW"])
    assert found.regime.name == name


def test_the_cause_is_the_models_or_else_is_said_not_to_be():
    values, times = THEIS | {"leakage_factor": 300}, np.geomspace(5, 1e5, 80)
    chosen, wrong = (
        recover(
            pumping(aquifer="leaky", method=method), "hantush-jacob", values, times, noise=0.001
        )
        for method in ("auto", "theis")
    )
    assert chosen.regime.detail == "The derivative has fallen away: leakage."
    assert (wrong.regime.name, wrong.regime.detail[-29:]) == (
        "steady",
        "The model does not follow it.",
    )
    slope = chosen.curves[0].derivative
    assert np.all(np.abs(slope.fitted - slope.slope) < 4 * slope.error)

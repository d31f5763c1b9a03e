import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import j0, j1, y0, y1

from analysis.site.geometry import Well
from tests.building import estimates, predict, recover, slug

NAME = "cooper-bredehoeft-papadopulos"


def by_integral(alpha, beta, ratio):
    """The authors' real integral, which shares nothing with the Laplace form."""

    def integrand(x):
        u = np.exp(x)
        a, b = u * j0(u) - 2 * alpha * j1(u), u * y0(u) - 2 * alpha * y1(u)
        shape = j0(u * ratio) * b - y0(u * ratio) * a
        return 2 / np.pi * np.exp(-beta * u**2 / alpha) * shape * u / (a**2 + b**2)

    return quad(integrand, -20, 0.5 * np.log(40 * alpha / beta), limit=500)[0]


@pytest.mark.parametrize("alpha", [0.1, 1e-3, 1e-5])
@pytest.mark.parametrize(("well", "ratio"), [("TW", 1), ("OW", 20)])
def test_against_the_real_integral(alpha, well, ratio):
    beta = np.array([0.01, 0.3, 1, 4.64, 21.5])
    values = {"transmissivity": 1e-4, "storativity": alpha / 4}
    setup = slug(Well("OW", distance=1.0))
    found = predict(setup, NAME, values, well, beta * 0.025**2 / 1e-4, 1.0)
    assert found == pytest.approx([by_integral(alpha, b, ratio) for b in beta], abs=3e-6)


def test_an_observation_well_resolves_storativity():
    values = {"transmissivity": 1e-4, "storativity": 2e-4}
    setup = slug(Well("OW", distance=2.0), method=NAME)
    assessment = recover(setup, NAME, values, np.geomspace(0.1, 300, 80), -1.5, noise=1e-3)
    assert estimates(assessment)["transmissivity"] == pytest.approx(1e-4, rel=0.01)
    assert estimates(assessment)["storativity"] == pytest.approx(2e-4, rel=0.05)
    assert assessment.events[0].displacement == -1.5

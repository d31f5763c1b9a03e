import numpy as np
import pytest
from scipy.special import erfc, exp1, k0

from analysis.numerics.laplace import invert_at

TIMES = np.geomspace(1e-3, 1e7, 200)


@pytest.mark.parametrize(
    ("transform", "inverse"),
    [
        (lambda p: 1 / (p + 1), lambda t: np.exp(-t)),
        (lambda p: 2 * k0(np.sqrt(p)) / p, lambda t: exp1(0.25 / t)),
        (lambda p: np.exp(-np.sqrt(p)) / p, lambda t: erfc(0.5 / np.sqrt(t))),
        (lambda p: p**-1.5, lambda t: 2 * np.sqrt(t / np.pi)),
    ],
)
def test_known_pairs(transform, inverse):
    assert invert_at(transform, TIMES) == pytest.approx(inverse(TIMES), abs=3e-6, rel=3e-6)

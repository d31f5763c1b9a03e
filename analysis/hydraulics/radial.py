"""Radial flow in the Laplace domain, from a line sink or a well of finite radius.

With q the decay rate, a line sink gives K₀(qr) (Theis, 1935), and a well of radius rw gives
K₀(qr)/(q·rw·K₁(q·rw)) (van Everdingen and Hurst, 1949), in units of 1/(2πT).
"""

import numpy as np
from scipy.special import k0e, k1e

from analysis.numerics.arrays import Array

_UNREACHED = 30.0  # q·(r − rw), beyond which even the inversion's weights find nothing


def well_face(q: Array, well_radius: Array | None) -> Array | float:
    """The factor that a finite radius puts on every distance, less exp(q·rw)."""
    if well_radius is None:
        return 1.0
    x = q * well_radius
    return np.asarray(1 / (x * k1e(x)))


def spreading(q: Array, distance: Array | float, well_radius: Array | None) -> Array:
    """K₀(qr)·exp(q·rw). Inside the well, the level is that at its face."""
    inner = 0.0 if well_radius is None else well_radius
    distance = np.maximum(distance, inner)
    beyond = q * (distance - inner)
    reached = beyond < _UNREACHED
    found = np.zeros(beyond.shape)
    found[reached] = k0e((q * distance)[reached]) * np.exp(-beyond[reached])
    return found

"""What the solutions for an oscillating well have in common."""

import math
from collections.abc import Iterator

import numpy as np

from analysis.hydraulics.slugs.solution import SlugClues
from analysis.hydraulics.solution import Values
from analysis.numerics.arrays import Array
from analysis.site.geometry import Site, Well
from analysis.site.units import GRAVITY


def natural_frequency(values: Values) -> float:
    return math.sqrt(GRAVITY / values["effective_length"])


def released(damping: Array | float, times: Array) -> tuple[Array, Array]:
    """w and w″ for w″ + 2ζw′ + w = 0, let go from rest at w = 1."""
    spread = np.sqrt(np.asarray(damping, dtype=complex) ** 2 - 1 + 1e-12j)
    fast = -damping - spread
    slow = 1 / fast  # the roots multiply to one; a difference would lose the digits
    early, late = slow * np.exp(fast * times), fast * np.exp(slow * times)
    return ((late - early) / (fast - slow)).real, (
        (late * slow**2 - early * fast**2) / (fast - slow)
    ).real


def as_read(level: Array, acceleration: Array, values: Values, well: Well) -> Array:
    """What a transducer at depth z reads: w + (z + w)·w″/g. `acceleration` is per unit of t̂²."""
    if well.transducer_depth is None or not well.control:
        return level
    column = well.transducer_depth + values["displacement"] * level
    return np.asarray(level + column * acceleration / values["effective_length"])


def geometric_length(site: Site) -> float | None:
    """Le = L + (rc²/rs²)·b/2."""
    well, thickness = site.control, site.aquifer.thickness
    if None in (well.water_column, thickness) or not (well.casing_radius and well.screen_radius):
        return None
    assert well.water_column is not None and thickness is not None
    return well.water_column + (well.casing_radius / well.screen_radius) ** 2 * thickness / 2


def typical_storativity(site: Site) -> float:
    """A specific storage of 1e-5 per metre."""
    return 1e-5 * (site.aquifer.thickness or 10.0)


def oscillator_guesses(clues: SlugClues) -> Iterator[tuple[float, float]]:
    """Damping and effective length of the plain oscillators that best match the readings."""
    thinned = np.s_[:: len(clues.time) // 120 + 1]
    time, share = clues.time[thinned], clues.share[thinned]
    lag = max(clues.time_lag, 1e-2)
    scored = []
    for damping in (0.02, 0.06, 0.15, 0.35, 0.7, 1.3, 3.0, 10.0, 40.0):
        # The level falls to 1/e near t̂ = 1.2 + 1.8ζ. Light damping needs a finely tuned period.
        spread = np.geomspace(0.3, 3, 150 if damping < 0.2 else 25)
        frequencies = (1.2 + 1.8 * damping) / lag * spread
        shapes, _ = released(damping, np.outer(frequencies, np.maximum(time, 0.0)))
        match = np.maximum(shapes @ share, 0) ** 2
        match /= np.maximum(np.sum(shapes**2, axis=1), 1e-30)
        best = int(np.argmax(match))
        scored.append((float(match[best]), damping, GRAVITY / float(frequencies[best]) ** 2))
    for _, damping, length in sorted(scored, reverse=True)[:3]:
        yield damping, float(np.clip(length, 0.1, 2000))

"""Where image wells stand, and where a boundary must be to put them there."""

import math
from collections.abc import Sequence

import numpy as np

from analysis.numerics.arrays import Array
from analysis.site.geometry import Line, Well

# Wells that stray from one line by less than this share of its length cannot tell its sides apart.
_IN_LINE = 0.03


def direction(bearing: Array | float) -> tuple[Array, Array]:
    """East and north."""
    return np.sin(np.radians(bearing)), np.cos(np.radians(bearing))


def distance_to(east: Array, north: Array, well: Well, oriented: bool = True) -> Array:
    """From a well to a point. Where either's bearing is unknown, the RMS over all bearings."""
    if well.position is None or not oriented:
        return np.asarray(np.hypot(np.hypot(east, north), well.distance or 0.0))
    return np.asarray(np.hypot(east - well.position[0], north - well.position[1]))


def placed(wells: Sequence[Well]) -> Array:
    return np.reshape([well.position for well in wells if well.position], (-1, 2))


def dimensions(positions: Array) -> int:
    """0 for one place, 1 for places in a line, 2 for a spread."""
    if len(positions) < 2:
        return 0
    spread = np.linalg.svd(positions - positions.mean(axis=0), compute_uv=False)
    return int(spread[0] > 1e-3) + int(spread[1] > max(_IN_LINE * spread[0], 1e-3))


def locate(positions: Array, radii: Array) -> list[Line]:
    """The boundaries whose image wells lie where these circles best meet, the better first.

    There are two, one to each side of the line of wells; with a spread of wells the first is right.
    """
    centre = positions.mean(axis=0)
    along, across = np.linalg.svd(positions - centre)[2]
    x = (positions - centre) @ along
    # r² − x² is linear in x, with slope −2X and intercept X² + Y².
    slope, intercept = np.polyfit(x, radii**2 - x**2, 1)
    reach = math.sqrt(max(intercept, 1e-12))
    first = math.acos(float(np.clip(-slope / (2 * reach), -0.999, 0.999)))
    found = []
    for angle in (first, -first):
        image, cost = _meet(positions - centre, radii, along, across, reach, angle)
        east, north = centre + image
        found.append(
            (cost, Line(math.hypot(east, north) / 2, math.degrees(math.atan2(east, north)) % 360))
        )
    return [line for _, line in sorted(found, key=lambda pair: pair[0])]


def _meet(
    positions: Array, radii: Array, along: Array, across: Array, reach: float, angle: float
) -> tuple[Array, float]:
    """Gauss-Newton in polar coordinates, in which the circles' long valley is straight."""
    for _ in range(60):
        outward = math.cos(angle) * along + math.sin(angle) * across
        sideways = math.cos(angle) * across - math.sin(angle) * along
        offsets = reach * outward - positions
        lengths = np.maximum(np.linalg.norm(offsets, axis=1), 1e-9)
        misses = np.log(radii / lengths)
        slopes = reach * offsets @ np.column_stack([outward, sideways]) / lengths[:, None] ** 2
        # Circles that fail to meet make the plain step overshoot; their misses damp it.
        normal = slopes.T @ slopes
        normal[1, 1] += np.abs(misses) @ np.linalg.norm(positions, axis=1) / reach + 1e-12
        stretch, turn = np.clip(np.linalg.solve(normal, slopes.T @ misses), -0.5, 0.5)
        reach, angle = reach * math.exp(stretch), angle + turn
        if abs(stretch) + abs(turn) < 1e-11:
            break
    return reach * (math.cos(angle) * along + math.sin(angle) * across), float(misses @ misses)

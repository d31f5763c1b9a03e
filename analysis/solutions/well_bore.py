"""A pumped well of finite radius, with storage in its casing and a skin."""

import math
from collections.abc import Sequence

import numpy as np

from analysis.method import Values
from analysis.numerics.arrays import Array
from analysis.site.geometry import Site, Well
from analysis.solutions.modes import heights, layered


def with_well_bore(
    p: Array, values: Values, site: Site, wells: Sequence[Well], top: Array | float
) -> Array:
    """The transform of drawdown per unit rate, a row for each well.

    The casing gives up πrc²·p·s, which leaves the share 1/(1 + πrc²·p·Z) to the aquifer, Z being
    the well's own drawdown per unit of that discharge.
    """
    control, skin = site.control, values.get("skin", 0.0)
    assert control.screen_radius and control.casing_radius
    # A thin skin cannot be negative; a well that is better than its aquifer acts as a wider one.
    radius = control.screen_radius * math.exp(-min(skin, 0.0))
    others = [well for well in wells if not well.control]
    own, *observed = layered(p, values, site, [control, *others], top, radius)
    bottom, upper = heights(site, control)
    own = own + max(skin, 0.0) / (2 * math.pi * values["transmissivity"] * (upper - bottom))
    rows = [own if well.control else observed.pop(0) for well in wells]
    return np.asarray(np.array(rows) / (p * (1 + math.pi * control.casing_radius**2 * p * own)))

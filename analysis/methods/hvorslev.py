"""Hvorslev (1951): steady flow to a screen in a medium without storage."""

from analysis.method import Values
from analysis.site.geometry import Site
from analysis.solutions.shape import hvorslev_factor
from analysis.solutions.steady_slug import StraightLine


class Hvorslev(StraightLine):
    name = "hvorslev"
    title = "Hvorslev: straight line, confined or far below the water table"
    assumes = (
        "Flow to the screen is steady, as if the aquifer stored no water. There is no skin, no "
        "inertia and no water table near."
    )
    recommended = (0.15, 0.25)

    def shape_factor(self, site: Site, values: Values) -> float:
        return hvorslev_factor(self, site, values)

"""Bouwer and Rice (1976): steady flow to a screen below a fixed water table."""

from collections.abc import Iterable

from analysis.inference.least_squares import Fit
from analysis.method import Values
from analysis.site.geometry import Site
from analysis.solutions.shape import bouwer_rice_factor, screen_ends
from analysis.solutions.steady_slug import StraightLine


class BouwerRice(StraightLine):
    name = "bouwer-rice"
    title = "Bouwer and Rice: straight line, unconfined"
    assumes = (
        "Flow to the screen is steady, as if the aquifer stored no water, and the water table "
        "stays put. There is no skin and no inertia."
    )
    recommended = (0.2, 0.3)

    def shape_factor(self, site: Site, values: Values) -> float:
        return bouwer_rice_factor(self, site, values)

    def warnings(self, fit: Fit) -> Iterable[str]:
        if screen_ends(self, fit.problem.site)[0] == 0:
            yield (
                "The screen reaches the water table, so the filter pack drains too. "
                "Include its pores in casing_radius, or conductivity comes out low."
            )

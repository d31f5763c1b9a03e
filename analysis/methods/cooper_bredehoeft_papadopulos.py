"""Cooper, Bredehoeft and Papadopulos (1967): an overdamped slug in a fully screened confined well.

With q = √(pS/T), the transform of w/w₀ at distance r is
rc²·K₀(qr) / (rc²·p·K₀(q·rs) + 2T·q·rs·K₁(q·rs)).
"""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.special import k0e, k1e

from analysis.inference.problem import SlugProblem
from analysis.method import SlugMethod, Values, radius
from analysis.numerics.arrays import Array
from analysis.numerics.laplace import invert_at
from analysis.site.geometry import Site, Well


class CooperBredehoeftPapadopulos(SlugMethod):
    name = "cooper-bredehoeft-papadopulos"
    title = "Cooper, Bredehoeft and Papadopulos: overdamped, fully screened, confined"
    assumes = (
        "The aquifer is confined, and the well is screened through all of it, with no skin. The "
        "slug is instant, and the water has no inertia."
    )

    def parameters(self, site: Site, wells: Sequence[Well]) -> tuple[str, ...]:
        return ("transmissivity", "storativity")

    def response(self, values: Values, site: Site, well: Well, times: Array) -> Array:
        casing, screen = self.radii(site)
        transmissivity, ratio = values["transmissivity"], radius(well) / screen

        def transform(p: Array) -> Array:
            x = screen * np.sqrt(p * values["storativity"] / transmissivity)
            inflow = 2 * transmissivity * x * k1e(x) / casing**2
            result: Array = k0e(ratio * x) * np.exp(x - ratio * x) / (p * k0e(x) + inflow)
            return result

        return invert_at(transform, times)

    def starts(self, problem: SlugProblem) -> Iterable[Values]:
        casing, screen = self.radii(problem.site)
        for storage in (1e-7, 1e-4, 1e-2, 0.3):  # α = rs²·S/rc²
            # The level has fallen to 1/e when Tt/rc² is near ¼·ln(1 + 2/α).
            yield {
                "transmissivity": casing**2 * np.log1p(2 / storage) / (4 * problem.time_lag),
                "storativity": storage * casing**2 / screen**2,
            }

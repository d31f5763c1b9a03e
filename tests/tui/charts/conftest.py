import numpy as np
import pytest

from analysis.results import Advice, Assessment, Curve, Derivative, Regime
from analysis.site.geometry import Aquifer, Site, Well
from tui.charts import chart

TIME = np.array([60.0, 600, 1200, 3000, 6000, 6600, 12000])
DRAWDOWN = np.array([0.1, 0.3, 0.4, 0.5, 0.6096, 0.3, 0.05])


@pytest.fixture
def site():
    return Site(
        Aquifer(),
        (
            Well("PW", control=True),
            Well("A", distance=30, position=(30, 0)),
            Well("B", distance=90),
        ),
    )


@pytest.fixture
def pumped():
    """10 L/s for 100 min, then 100 min of recovery. The fit is 1 cm low and omits the first row."""

    def curve(well, share):
        read = share * DRAWDOWN
        slope = Derivative(
            TIME[:5], read[:5], np.array([0.01, 0.1, 0.1, 0.1, 0.1]), np.full(5, 0.02)
        )
        return Curve(well, TIME, read, TIME > 60, read - 0.01, TIME, read - 0.01, slope)

    return Assessment(
        "recovery",
        12000,
        Advice("continue", ""),
        method="theis",
        regime=Regime("radial", "Radial flow.", "A"),
        steps=((0, 0.01), (6000, 0)),
        flow=(TIME[:5], np.full(5, 0.0102)),
        curves=(Curve("PW", TIME, 9 * DRAWDOWN, TIME < 0), curve("A", 1), curve("B", 0.5)),
    )


@pytest.fixture
def draw(site):
    return lambda view, found, units="metric", **more: chart(view, found, site, units, **more)


@pytest.fixture
def layers():
    return lambda chart, role: [layer for layer in chart.layers if layer.role == role]

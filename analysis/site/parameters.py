"""The parameters that several solutions share: their units, ranges and meanings."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Parameter:
    """A parameter is fitted in its logarithm unless its range reaches zero."""

    unit: str
    lowest: float
    highest: float
    meaning: str = ""
    usual: tuple[float, float] | None = None  # holds nineteen sites in twenty; the prior of `auto`
    possible: float = math.inf  # above this a fit may still go, but no real ground does
    rate_power: float = 0  # how its estimate scales with the pumping rate that is assumed
    fades: bool = False  # whether its effect on the readings vanishes as it grows
    widest: float = math.inf  # on a linear scale, the widest interval that still says something
    origin: float | None = None  # fitted in the logarithm of its distance from this

    @property
    def logarithmic(self) -> bool:
        return self.lowest > 0


_POROSITY = 0.5  # no aquifer yields more water than its pores hold
_DISTANCES = (10.0, 1e4)  # from the edge of the site to the reach of a long test

SHARED = {
    "transmissivity": Parameter(
        "m2/s", 1e-13, 1e2, "How easily the aquifer's whole thickness passes water.",
        usual=(1e-8, 10), rate_power=1,
    ),
    "storativity": Parameter(
        "1", 1e-10, 1.0, "The water released from each unit of area as the head falls by one unit.",
        # Confined values, and on to the unconfined ones that late readings give.
        usual=(3e-6, 0.1), possible=_POROSITY, rate_power=1,
    ),
    "conductivity": Parameter(
        "m/s", 1e-14, 1e1, "How easily the ground passes water sideways.", rate_power=1
    ),
    "specific_yield": Parameter(
        "1", 1e-4, 1.0, "The share of the ground's volume that drains as the water table falls.",
        usual=(0.015, 0.6), possible=_POROSITY, rate_power=1, fades=True,
    ),
    "anisotropy": Parameter(
        "1", 1e-6, 1e3, "Vertical conductivity as a fraction of horizontal.",
        usual=(0.003, 3),  # bedding slows vertical flow; joints may speed it
    ),
    "vertical_conductivity": Parameter(
        "m/s", 1e-20, 1e4, "How easily the ground passes water up or down.", rate_power=1
    ),
    "image_distance": Parameter(
        "m", 1e-2, 1e7, "From an observation well to the pumped well's mirror image in a boundary.",
        usual=(20, 2e4), fades=True,
    ),
    "boundary_distance": Parameter(
        "m", 1e-2, 1e7, "From the pumped well to the boundary.", usual=_DISTANCES, fades=True
    ),
    "boundary_bearing": Parameter(
        "deg", -360, 720, "The direction of the boundary, clockwise from north.", widest=180
    ),
    "second_boundary_distance": Parameter(
        "m", 1e-2, 1e7, "From the pumped well to the second boundary.", usual=_DISTANCES, fades=True
    ),
    "leakage_factor": Parameter(
        "m", 1e-2, 1e7, "How far drawdown spreads before leakage supplies the pump.",
        usual=_DISTANCES, fades=True,
    ),
    "drainage_time": Parameter(
        "s", 1e-3, 1e9, "How long the ground above the water table takes to drain.",
        usual=(60, 1e6),
    ),
    "storage_radius": Parameter(
        "m", 1e-3, 20, "The radius of a pipe that would store as much water as the well does.",
        usual=(0.02, 1), rate_power=0.5,
    ),
    "skin": Parameter(
        "1", -7, 200,
        "Extra resistance round the screen. Below zero, the well is better than the ground.",
        # Radial flow itself resists by about 8, so skin + 8 scales with the whole drawdown.
        usual=(-2.5, 35), widest=30, origin=-8,
    ),
    "well_loss": Parameter(
        "s2/m5", 1e-3, 1e12,
        "Drawdown in the pumped well that grows with the square of the rate.", rate_power=-2,
    ),
    "loss_exponent": Parameter(
        "1", 1.2, 7, "The power of the rate with which the well loss grows, where it is not 2.",
        usual=(1.5, 5),
    ),
    "damping": Parameter("1", 1e-4, 1e9, "Below 1 the level oscillates; above 1 it creeps back."),
    "effective_length": Parameter(
        "m", 0.05, 5e3, "The length of the water column that moves, with its share in the screen."
    ),
}  # fmt: skip

# Fitted along the way, and reported elsewhere than among the parameters.
AUXILIARY = {
    "displacement": Parameter("m", -1e3, 1e3),
    "start_time": Parameter("s", -1e3, 1e3),
    "intercept": Parameter("1", 1e-3, 1e3),
    "residual": Parameter("m", -1e3, 1e3),
}

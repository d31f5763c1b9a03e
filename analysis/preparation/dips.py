"""Hand dips as a check on a transducer."""

from collections.abc import Sequence

import numpy as np

from analysis.preparation.record import Trace
from analysis.preparation.sources import Mark
from analysis.results import Check
from analysis.results.words import duration, quantity
from analysis.site.units import UnitSystem

_TAPE = 0.02  # what a tape and a transducer may differ by
_SPAN_ERROR = 0.005  # and, in addition, this share of the level's change
_TIMING = 15.0  # seconds by which a dip's noted time may be off


def dip_check(level: Trace, dips: Sequence[Mark], zero: float, units: UnitSystem) -> Check | None:
    """A level plus its depth to water is constant, unless the transducer drifts or slips."""
    time = np.array([dip.time - zero for dip in dips])
    depth = np.array([dip.value for dip in dips], dtype=float)
    inside = (time >= level.time[0] - 60) & (time <= level.time[-1] + 60)
    time, depth = time[inside], depth[inside]
    if len(time) < 2:
        return None
    early, read, late = (
        np.interp(time + lag, level.time, level.value) for lag in (-_TIMING, 0, _TIMING)
    )
    apart = read + depth - read[0] - depth[0]
    allowed = _TAPE + _SPAN_ERROR * np.abs(read - read[0]) + np.abs(late - early) / 2
    well, worst = f'well "{dips[0].well}"', quantity(float(np.abs(apart).max()), "m", units, 2)
    off = np.abs(apart) > allowed
    if not off.any():
        return Check("hand-dips", True, f"{well} agrees with {len(time)} dips to {worst}")
    if not off[-1] and off.sum() == 1:
        when = duration(float(time[off][0]))
        return Check(
            "hand-dips", True, f"{well} agrees with all dips but the one at {when}, {worst} off"
        )

    steps = np.diff(apart)
    largest = int(np.argmax(np.abs(steps)))
    rate, offset = np.polyfit(time, apart, 1)
    as_slip = np.ptp(apart[: largest + 1]) + np.ptp(apart[largest + 1 :])
    if len(time) == 2:
        cause = "has slipped or drifted; another dip would tell which"
    elif as_slip < np.ptp(apart - rate * time - offset):
        cause = (
            f"slipped by {quantity(float(steps[largest]), 'm', units, 2)} between "
            f"{duration(time[largest])} and {duration(time[largest + 1])}; set an offset to undo it"
        )
    else:
        cause = (
            f"drifts by {quantity(rate * 86400, 'm', units, 2)} a day; check its vent, or replace "
            "it"
        )
    return Check("hand-dips", False, f"{well} is {worst} from its dips: the transducer {cause}")

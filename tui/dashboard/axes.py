"""Ticks that give real values on the plot's axes."""

import math
from collections.abc import Sequence

from textual_plot import AxisFormatter

from analysis.display import duration

# Round times, from the roundest down. Each is added where there is still room for its label.
_ROUND_TIMES = (
    (60, 3600, 1, 86400, 0.01, 8_640_000),
    (600, 10, 36000, 864_000, 0.1, 0.001),
    (5, 30, 300, 1800, 18000, 432_000, 0.5, 0.05),
    (2, 20, 120, 1200, 7200, 172_800, 0.2, 0.02),
)
_LABEL_WIDTH = 8


class LogTimeAxis(AxisFormatter):
    """An axis of log10(seconds), `columns` wide, labelled in seconds, minutes, hours and days."""

    def __init__(self, columns: int) -> None:
        self._columns = max(columns, 1)

    def get_ticks(self, min_: float, max_: float, max_ticks: int = 8) -> list[float]:
        room = (max_ - min_) * _LABEL_WIDTH / self._columns
        ticks: list[float] = []
        for times in _ROUND_TIMES:
            for tick in map(math.log10, times):
                if min_ < tick < max_ and all(abs(tick - other) >= room for other in ticks):
                    ticks.append(tick)
            if len(ticks) >= max(3, self._columns // (3 * _LABEL_WIDTH) + 1):
                break
        return sorted(ticks)

    def get_labels_for_ticks(self, ticks: Sequence[float]) -> list[str]:
        return [_time_label(round(10**tick, 6)) for tick in ticks]


def _time_label(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds:g} s"
    return f"{seconds / 86400:g} d" if seconds >= 86400 else duration(seconds)


class LinearAxis(AxisFormatter):
    """An axis `rows` tall, with round values that never share a row."""

    def __init__(self, rows: int) -> None:
        self._most = min(max(rows // 2, 3), 8)

    def get_ticks(self, min_: float, max_: float, max_ticks: int = 8) -> list[float]:
        least = (max_ - min_) / self._most
        decade = 10.0 ** math.floor(math.log10(least))
        step = next(m * decade for m in (1, 2, 5, 10, 20) if m * decade >= least)
        return [n * step for n in range(math.ceil(min_ / step), math.floor(max_ / step) + 1)]

    def get_labels_for_ticks(self, ticks: Sequence[float]) -> list[str]:
        return [f"{tick:zg}" for tick in ticks]

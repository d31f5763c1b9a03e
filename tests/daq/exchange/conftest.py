from datetime import UTC, datetime

import numpy as np
import pytest
from scipy.special import exp1

from daq.plan import parse_plan
from daq.store import Reading, Store

PLAN = """
name = "=North field"
kind = "pumping"
aquifer = { type = "confined", thickness = "10 m" }
pumping = { rate = "10 L/s" }
fit = { method = "theis" }
wells = [
  { name = "PW", role = "control" },
  { name = "A", distance = "30 m" },
  { name = "B", distance = "60 m" },
]
sensors = [
  { name = "a", well = "A", broker = "mqtt://127.0.0.1", topic = "a", unit = "cm" },
  { name = "meter", measures = "flow", broker = "mqtt://127.0.0.1", topic = "q", unit = "L/s" },
]
"""


class Site:
    """A Theis aquifer, pumped at 10 L/s from `zero` and recorded every 10 s."""

    zero = datetime(2026, 5, 4, 10, tzinfo=UTC).timestamp() + 0.25
    plan = PLAN
    times = np.arange(-595.0, 7200, 10)

    def __init__(self, folder):
        self.folder, self.database = folder, folder / "test.db"
        self.noise = np.random.default_rng(1)

    def level(self, time, distance=30.0, stop=np.inf):
        def theis(lag):
            return 0.01 / (4 * np.pi * 5e-3) * exp1(distance**2 * 0.01 / np.maximum(lag, 1e-9))

        return 8 - theis(time) + theis(time - stop) + self.noise.normal(0, 0.001, len(time))

    def record(self, plan=PLAN, events=(), gap=(0, 0), stop=np.inf, metered=True):
        kept = self.times[(self.times < gap[0]) | (self.times >= gap[1])]
        levels = zip(self.zero + kept, 100 * self.level(kept, stop=stop), strict=True)
        readings = [Reading("a", time, value, "cm") for time, value in levels]
        if metered:
            readings += [
                Reading("meter", self.zero + t, 10.0 * (0 < t < stop), "L/s") for t in self.times
            ]
        with Store(self.database, create=True) as store:
            store.save_plan(parse_plan(plan, self.folder / "plan.toml"), self.zero)
            store.write(readings, events)
        return self.database

    def file(self, time, value, heading="level (m)", zone="Z", name="logger.csv"):
        stamps = (datetime.fromtimestamp(self.zero + t, UTC).replace(tzinfo=None) for t in time)
        rows = (f"{t.isoformat()}{zone},{v:.4f}\n" for t, v in zip(stamps, value, strict=True))
        (self.folder / name).write_text(f"time,{heading}\n" + "".join(rows))
        return self.folder / name

    def dump(self):
        with Store(self.database) as store:
            return list(store.connection.iterdump())


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)

"""A database's sensors as channels in SI."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from analysis.arrays import Array
from analysis.preparation.readings import Readings
from analysis.preparation.sources import Channel
from analysis.units import head_factor, require_unit
from daq.plan import Plan
from daq.store import Store

_BATCH = 50_000


class StoredChannels:
    """Follows a growing database, reading each row once."""

    def __init__(self, store: Store, plan: Plan) -> None:
        self._store, self._density = store, plan.aquifer.water_density
        self._seen = 0
        self._by_name = {
            sensor.name: Channel(
                sensor.name,
                sensor.quantity,
                self._readings(sensor.name),
                sensor.well,
                live=True,
            )
            for sensor in plan.sensors
            if not sensor.by_hand
        }

    def _readings(self, name: str) -> Readings:
        def fetch(start: float, end: float) -> tuple[Array, Array]:
            # Rows that came after the last refresh are not in the minutes' sums either.
            rows = self._store.connection.execute(
                "SELECT time, value, unit FROM readings"
                " WHERE sensor = (SELECT id FROM sensors WHERE name = ?)"
                " AND time >= ? AND time < ? AND fault IS NULL AND +id <= ? ORDER BY time",
                (name, start, end, self._seen),
            ).fetchall()
            return self._in_si(name, rows)

        return Readings(fetch)

    def _in_si(self, name: str, rows: Sequence[Sequence[Any]]) -> tuple[Array, Array]:
        if not rows:
            return np.empty(0), np.empty(0)
        time, value, units = zip(*rows, strict=True)
        factors = {unit: self._factor(name, unit) for unit in set(units)}
        return np.array(time), np.array(value) * np.array([factors[unit] for unit in units])

    def _factor(self, name: str, spelling: str) -> float:
        """From an instrument's unit to m³/s or m³ for a flow, and otherwise to metres of water."""
        channel = self._by_name[name]
        if channel.measures != "flow":
            return head_factor(spelling, self._density)
        unit = require_unit(spelling, "flow", "volume")
        self._by_name[name] = replace(channel, totalised=unit.dimension == "volume")
        return unit.factor

    def refresh(self) -> list[Channel]:
        """The channels, with every reading committed so far."""
        connection = self._store.connection
        newest = connection.execute("SELECT coalesce(max(id), 0) FROM readings").fetchone()[0]
        names = dict(connection.execute("SELECT id, name FROM sensors"))
        while self._seen < newest:
            end = min(self._seen + _BATCH, newest)
            batches: dict[int, list[Sequence[Any]]] = {}
            for row in connection.execute(
                "SELECT sensor, time, value, unit FROM readings"
                " WHERE id > ? AND id <= ? AND fault IS NULL",
                (self._seen, end),
            ):
                batches.setdefault(row[0], []).append(row[1:])
            converted = {
                names[sensor]: self._in_si(names[sensor], rows)
                for sensor, rows in batches.items()
                if names[sensor] in self._by_name
            }
            for name, (time, value) in converted.items():
                self._by_name[name].readings.add(time, value)
            self._seen = end
        return list(self._by_name.values())

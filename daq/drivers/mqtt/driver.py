"""Receiving the MQTT sensors that share one broker."""

import asyncio
from collections import defaultdict
from collections.abc import Hashable, Sequence

from daq.drivers.driver import Context
from daq.drivers.mqtt.session import Session, session_key
from daq.plan import Sensor
from daq.system.event_loop import cancel


class MqttDriver:
    """One session for each login, and for sensors with and without their own times."""

    def __init__(self, sensors: Sequence[Sensor], context: Context) -> None:
        self.sensors = sensors
        groups: dict[Hashable, list[Sensor]] = defaultdict(list)
        for sensor in sensors:
            groups[session_key(sensor)].append(sensor)
        self._sessions = [Session(group, context) for group in groups.values()]

    async def open(self) -> None:
        try:
            for session in self._sessions:
                await session.open()
        except BaseException:
            await self.close()
            raise

    async def run(self) -> None:
        tasks = {asyncio.create_task(session.run()) for session in self._sessions}
        try:
            ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            ended.pop().result()
        finally:
            await cancel(tasks)

    async def close(self) -> None:
        for session in self._sessions:
            await session.close()

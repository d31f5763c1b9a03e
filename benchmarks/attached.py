"""A dashboard without a screen, for pictures and measurements."""

import asyncio
import gc
import sys
from pathlib import Path

import psutil

from tui.dashboard import Dashboard
from tui.feeds import DemoFeed


async def attach(database: Path, title: str = "") -> tuple[str, float]:
    """Once it shows a fit: its picture, and this process's resident memory in MB."""
    with DemoFeed(database) as feed:
        dashboard = Dashboard(feed)
        async with dashboard.run_test(size=(140, 40)) as pilot:
            while "intervals" not in dashboard.export_screenshot():
                await pilot.pause(0.5)
            await pilot.pause(10)
            gc.collect()
            return dashboard.export_screenshot(
                title=title
            ), psutil.Process().memory_info().rss / 1e6


if __name__ == "__main__":
    print(asyncio.run(attach(Path(sys.argv[1])))[1])

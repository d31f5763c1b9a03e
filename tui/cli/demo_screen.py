"""The demo on screen: the simulation in one thread, and the dashboard attached to its database."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

from simulators.demo import Demo
from tui.dashboard import Dashboard
from tui.feeds import DemoFeed


def show_demo(demo: Demo, database: Path, truth: Mapping[str, float]) -> int:
    """Show the demo until the user quits, and return the exit status."""
    begun = Event()

    def drive() -> None:
        try:
            for _ in demo.assessments():
                begun.set()
        finally:
            demo.close()
            begun.set()

    with ThreadPoolExecutor(1) as pool:
        driving = pool.submit(drive)
        try:
            begun.wait()
            if driving.done():
                driving.result()
            with DemoFeed(database) as feed:
                dashboard = Dashboard(feed, truth=truth)
                dashboard.run()
        finally:
            demo.close()
        driving.result()
    return dashboard.return_code or 0

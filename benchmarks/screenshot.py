"""The README's picture of the dashboard. Run: python -m benchmarks.screenshot"""

import asyncio
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from simulators.demo import Demo
from simulators.scenarios import open_world
from tui.dashboard import Dashboard
from tui.feeds import DemoFeed

PICTURE = Path(__file__).parents[1] / "docs" / "dashboard.svg"
_MOMENT = 4000.0  # seconds into the test, when the boundary has begun to show


async def _draw(database: Path) -> str:
    with DemoFeed(database) as feed:
        dashboard = Dashboard(feed)
        async with dashboard.run_test(size=(140, 40)) as pilot:
            while "intervals" not in dashboard.export_screenshot():
                await pilot.pause(0.5)
            await pilot.pause(3)
            return dashboard.export_screenshot(title="headwatch demo no-flow-boundary")


def main() -> None:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        database = Path(folder) / "demo.db"
        with Demo(open_world("no-flow-boundary"), database, paced=False) as demo:
            assessments = demo.assessments()
            while next(assessments).elapsed < _MOMENT:
                continue
            picture = asyncio.run(_draw(database))
    # Without its web fonts, the picture fetches nothing.
    PICTURE.write_text(
        re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL), encoding="utf-8"
    )


if __name__ == "__main__":
    main()

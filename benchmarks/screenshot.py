"""The README's picture of the dashboard. Run: python -m benchmarks.screenshot"""

import asyncio
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.attached import attach
from simulators.demo import Demo
from simulators.scenarios import open_world

PICTURE = Path(__file__).parents[1] / "docs" / "dashboard.svg"
_MOMENT = 4000.0  # seconds into the test, when the boundary has begun to show


def main() -> None:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        database = Path(folder) / "demo.db"
        with Demo(open_world("no-flow-boundary"), database, paced=False) as demo:
            assessments = demo.assessments()
            while next(assessments).elapsed < _MOMENT:
                continue
            picture, _ = asyncio.run(attach(database, "headwatch demo no-flow-boundary"))
    # Without its web fonts, the picture fetches nothing.
    PICTURE.write_text(
        re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL), encoding="utf-8"
    )


if __name__ == "__main__":
    main()

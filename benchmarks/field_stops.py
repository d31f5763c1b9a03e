"""When `stop` first comes in real tests. Run: python -m benchmarks.field_stops FOLDER"""

import argparse
from pathlib import Path

from analysis.results import Assessment
from analysis.results.words import duration, percent
from benchmarks.tables import print_table
from daq.dataset.field_test import FieldTest, open_test


def first_stop(test: FieldTest) -> Assessment | None:
    assessments = (test.assess(time) for time in test.replay_times())
    return next((found for found in assessments if found.advice.state == "stop"), None)


def departure(early: Assessment, whole: Assessment) -> float:
    """How far the transmissivity at one time lies from the whole record's."""
    return early.parameters["transmissivity"].value / whole.parameters["transmissivity"].value - 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds a folder with a plan.toml for each test")
    rows = []
    for plan in sorted(parser.parse_args().folder.glob("*/plan.toml")):
        test = open_test(plan)
        whole, early = test.assess(), first_stop(test)
        precision = whole.parameters["transmissivity"].precision
        row = [
            plan.parent.name,
            str(whole.method),
            duration(whole.elapsed),
            "±" + percent(precision),
        ]
        rows.append(
            [
                *row,
                *(
                    [duration(early.elapsed), percent(departure(early, whole))]
                    if early
                    else ["none", "–"]
                ),
            ]
        )
    heading = ["Test", "Method", "Length", "T at the end", "First stop", "T then, against the end"]
    print_table("Published field tests", heading, rows)


if __name__ == "__main__":
    main()

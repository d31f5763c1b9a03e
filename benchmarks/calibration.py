"""Do the intervals hold, and is `stop` right? Run: python -m benchmarks.calibration"""

import argparse
import math
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from statistics import median

from analysis.results.words import duration
from benchmarks.cases import FAMILIES, make_case
from benchmarks.tables import print_table
from benchmarks.trial import Trial, run_trial

# The thresholds and the noise model were tuned on seeds below this one.
REPORTED_SEEDS = 10_000


def _one(job: tuple[str, int, bool]) -> Trial:
    return run_trial(make_case(*job))


def share(outcomes: Iterable[bool | None]) -> str:
    counted = [outcome for outcome in outcomes if outcome is not None]
    return f"{100 * sum(counted) / len(counted):.0f} %" if counted else "–"


def _row(name: str, trials: Sequence[Trial]) -> list[str]:
    stopped = [trial for trial in trials if trial.stop]
    return [
        name,
        str(len(trials)),
        share(trial.covered for trial in trials),
        share(trial.covered_early for trial in trials),
        share(trial.covered_by_least_squares for trial in trials),
        share(trial.stop is not None for trial in trials),
        duration(min(median(trial.stop or math.inf for trial in trials), 1e9))
        if 2 * len(stopped) > len(trials)
        else "–",
        share(abs(trial.error_at_stop or 0) > 0.1 for trial in stopped),
        share(0.5 <= (trial.forecast_ratio or 0) <= 2 for trial in stopped),
        share(trial.identified for trial in trials),
        share(trial.returns > 0 for trial in trials),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--tests", type=int, default=100, help="for each family; half as many with varied noise"
    )
    parser.add_argument("--first-seed", type=int, default=REPORTED_SEEDS)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    heading = [
        *("Family", "Tests", "Interval holds T", "Same, mid-test", "Least squares holds T"),
        *(
            "Reach stop",
            "Median stop",
            "T off at stop",
            "Time left within 2×",
            "Identified",
            "Lead returns",
        ),
    ]
    for title, varied in (("Standard noise", False), ("Varied noise", True)):
        seeds = range(options.first_seed, options.first_seed + options.tests // (1 + varied))
        with ProcessPoolExecutor(options.workers) as pool:
            trials = list(
                pool.map(_one, [(family, seed, varied) for family in FAMILIES for seed in seeds])
            )
        rows = [_row(family, [t for t in trials if t.family == family]) for family in FAMILIES]
        rows += [_row("two wells", [t for t in trials if t.wells == 2]), _row("all", trials)]
        print_table(title, heading, rows)


if __name__ == "__main__":
    main()

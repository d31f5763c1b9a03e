"""From criteria and checks to one word, one reason and the time that remains."""

import math
from collections.abc import Sequence

from analysis.results import Advice, Check, Criterion
from analysis.results.words import label
from analysis.site.setup import Setup

_BASIC = ("pump-running", "method-fits")  # checks without which nothing else matters


def verdict(
    setup: Setup,
    elapsed: float,
    criteria: Sequence[Criterion],
    checks: Sequence[Check],
    *,
    done: str,
    cure: str,
) -> Advice:
    """`done` is the reason for a stop; `cure` is what would help where waiting would not."""
    failed = [c for c in checks if not c.passed and c.name not in setup.stop.accept]
    unmet = [criterion for criterion in criteria if not criterion.met]
    if not failed and not unmet:
        return Advice("stop", done, 0.0, tuple(criteria))

    lasting = next((check for check in failed if not check.curable), None)
    never = next((criterion for criterion in unmet if criterion.due == math.inf), None)
    dues = [criterion.due for criterion in unmet if criterion.due is not None]
    remaining = (
        max(max(dues) - elapsed, 0.02 * elapsed) if dues and len(dues) == len(unmet) else None
    )
    if stale := next((check for check in failed if check.name == "fresh-readings"), None):
        reason, remaining = f"The readings are stale: {stale.detail}.", None
    elif basic := next((check for check in failed if check.name in _BASIC), None):
        reason, remaining = f"Do not rely on the estimates: {basic.detail}.", None
    elif lasting and (not unmet or never):
        reason, remaining = (
            (
                f"The {label(lasting.name)} check fails, and waiting will not mend it: "
                f"{lasting.detail}. "
                f'Put that right, or accept it with [stop] accept = ["{lasting.name}"].'
            ),
            None,
        )
    elif never:
        help_ = f" {cure}" if never.name == "precision" else ""
        reason, remaining = f"Waiting will not be enough: {never.detail}.{help_}", None
    elif unmet:
        slowest = max(unmet, key=lambda criterion: criterion.due or math.inf)
        reason, remaining = f"Not yet: {slowest.detail}.", None if lasting else remaining
    else:
        reason = f"Not yet: {failed[0].detail}."
    return Advice("continue", reason, remaining, tuple(criteria))

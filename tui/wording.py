"""Words that every view of an assessment shares."""

from analysis.display import duration
from analysis.results import Advice, Assessment, State

VERDICTS: dict[State, str] = {
    "wait": "WAIT",
    "continue": "CONTINUE",
    "stop": "STOP",
    "stop-now": "STOP NOW",
}


def time_left(advice: Advice) -> str:
    """How much longer, or nothing when that is unknown or beside the point."""
    if advice.state != "continue" or not advice.remaining:
        return ""
    return f"About {duration(advice.remaining)} more."


def phase_and_time(assessment: Assessment, since: float = 0.0) -> str:
    """The phase, and the time elapsed `since` seconds after the assessment."""
    if assessment.phase == "baseline":
        return "Baseline"
    return f"{assessment.phase.capitalize()}, {duration(assessment.elapsed + since)} elapsed"

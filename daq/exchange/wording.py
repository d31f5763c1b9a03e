"""Phrases that an import's messages share."""

from datetime import UTC, datetime

CLOCK_CURE = "Check its clock, and give --time-zone, --date-order or --clock-offset."


def moment(time: float) -> str:
    return f"{datetime.fromtimestamp(time, UTC):%Y-%m-%d %H:%M:%S} UTC"


def counted(readings: int) -> str:
    return f"{readings} reading{'s' * (readings != 1)}"

"""From an MQTT payload to a reading."""

import json
import math
import re
from contextlib import suppress
from datetime import datetime
from typing import Any

from daq.plan import Sensor
from daq.store import Reading

LONGEST_PAYLOAD = 256 * 1024

_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_EARLIEST_TIME = 946_684_800  # 2000; anything earlier is an uptime or a clock never set
_MILLISECONDS_FROM = 1e11  # as seconds, the year 5138
_FURTHEST_AHEAD = 86_400


class _Unusable(Exception):
    pass


def parse_payload(sensor: Sensor, payload: bytes, arrival: float, retained: bool) -> Reading:
    """The sensor's reading. One that cannot be trusted comes back with a fault."""
    value, time, fault = None, arrival, None
    try:
        document = _document(payload, sensor.value_field is not None)
        if sensor.value_field is None:
            value = _number(
                document, "the payload is not a bare number. For JSON, add value_field."
            )
        else:
            field = sensor.value_field
            value = _number(_find(document, field), f'"{field}" is not a number.')
        if sensor.time_field:
            time = _time(_find(document, sensor.time_field), sensor.time_field, arrival)
        elif retained:
            fault = "the broker sent a retained message of unknown age. Waiting for a new one."
    except _Unusable as error:
        fault = str(error)
    return Reading(sensor.name, time, value, sensor.unit or "", fault)


def _document(payload: bytes, is_json: bool) -> Any:
    if len(payload) > LONGEST_PAYLOAD:
        raise _Unusable("the payload is larger than 256 kB.")
    text = payload.decode("utf-8-sig", errors="replace").strip("\0 \t\r\n")
    try:
        return json.loads(text) if is_json else text
    except (ValueError, RecursionError):
        raise _Unusable("the payload is not JSON.") from None


def _find(document: Any, path: str) -> Any:
    if isinstance(document, dict) and path in document:
        return document[path]
    try:
        for step in path.split("."):
            document = document[int(step) if isinstance(document, list) else step]
    except (LookupError, TypeError, ValueError):
        raise _Unusable(f'the payload has no "{path}".') from None
    return document


def _number(item: Any, complaint: str) -> float:
    if type(item) in (int, float) or (isinstance(item, str) and _NUMBER.fullmatch(item.strip())):
        with suppress(OverflowError, ValueError):
            if math.isfinite(value := float(item)):
                return value
    raise _Unusable(complaint)


def _time(item: Any, field: str, arrival: float) -> float:
    complaint = f'"{field}" is neither ISO 8601 nor Unix time.'
    if isinstance(item, str) and ":" in item:
        try:
            time = datetime.fromisoformat(item).timestamp()
        except (ValueError, OverflowError, OSError):
            raise _Unusable(complaint) from None
    else:
        time = _number(item, complaint)
        time = time / 1000 if time >= _MILLISECONDS_FROM else time
    if not _EARLIEST_TIME <= time <= arrival + _FURTHEST_AHEAD:
        raise _Unusable(f'"{field}" is far from the present. Set the sensor\'s clock.')
    return time

"""Single readings and batches, picked out of JSON by dotted paths."""

from typing import Any

from daq.drivers.mqtt.payloads.content import Measurement, Unusable, check_length
from daq.drivers.mqtt.payloads.values import measure, moment
from daq.plan import Sensor

_MISSING = object()


def find(document: Any, path: str) -> list[Any]:
    """All that a path leads to, or nothing. A list is gone through unless a number picks from it.

    A record that lacks the field keeps its place, so that values and times stay in step.
    """
    if isinstance(document, dict) and path in document:
        return [document[path]]
    items = [document]
    for step in path.split("."):
        if not _is_index(step):
            items = [each for item in items for each in (item if type(item) is list else [item])]
            check_length(items)
        if step != "*":
            items = [_child(item, step) for item in items]
    if all(item is _MISSING for item in items):
        return []
    return [None if item is _MISSING else item for item in items]


def _is_index(step: str) -> bool:
    return step.removeprefix("-").isdecimal() and len(step) < 10


def _child(item: Any, step: str) -> Any:
    if isinstance(item, dict):
        return item.get(step, _MISSING)
    if isinstance(item, list) and _is_index(step) and -len(item) <= int(step) < len(item):
        return item[int(step)]
    return _MISSING


def read_paths(sensor: Sensor, document: Any) -> list[Measurement]:
    if sensor.value_field is None:
        raise Unusable("the payload is not a bare number. For JSON, add value_field.")
    values = find(document, sensor.value_field)
    if not values:
        raise Unusable(f'the payload has no "{sensor.value_field}".')
    return pair(sensor, [measure(sensor, value) for value in values], document)


def pair(sensor: Sensor, values: list[Measurement], document: Any) -> list[Measurement]:
    """Give each value its time from `time_field`."""
    if (field := sensor.time_field) is None:
        if len(values) > 1:
            raise Unusable("the payload holds several readings. Add time_field.")
        return values
    times = find(document, field)
    if not times:
        raise Unusable(f'the payload has no "{field}".')
    if len(times) != len(values):
        raise Unusable(f'"{field}" does not give one time for each value. Check both paths.')
    return [
        dated(value, time, field, sensor.time_zone)
        for value, time in zip(values, times, strict=True)
    ]


def dated(value: Measurement, time: Any, field: str, zone: str | None = None) -> Measurement:
    """One bad time spoils its own reading, and not the batch."""
    try:
        return value._replace(time=moment(time, field, zone))
    except Unusable as error:
        return value._replace(fault=str(error))

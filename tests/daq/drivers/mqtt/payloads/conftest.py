import json
import math

import pytest

from daq.drivers.mqtt.payloads import Unusable, parse_payload
from daq.plan import Sensor


@pytest.fixture(scope="session")
def parse():
    """The measurements in a payload, which is bytes, text, or a document to send as JSON."""

    def parse(payload, /, **keys):
        keys = {"name": "s", "broker": "mqtt://127.0.0.1", "topic": "t", "unit": "m"} | keys
        if not isinstance(payload, bytes):
            payload = (payload if isinstance(payload, str) else json.dumps(payload)).encode()
        return parse_payload(Sensor(**keys), payload).measurements

    return parse


@pytest.fixture(scope="session")
def is_sound(parse):
    """Whether a payload is refused with a reason, or gives only faults and finite numbers."""

    def is_sound(payload, /, **keys):
        try:
            found = parse(payload, **keys)
        except Unusable as error:
            return bool(str(error).encode())
        return bool(found) and all(
            math.isfinite(each.time or each.age) and (each.fault or math.isfinite(each.value))
            for each in found
        )

    return is_sound

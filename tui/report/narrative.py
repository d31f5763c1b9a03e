"""Words that were written after the test, and so are not in the plan that it stored."""

from analysis.errors import InputError
from daq.plan import Plan
from daq.plan.report import InstrumentKeys


def with_narrative(stored: Plan, later: Plan) -> Plan:
    """The stored plan with the later one's `[report]` and instrument details, and nothing else."""
    if (later.name, later.kind) != (stored.name, stored.kind):
        raise InputError(
            f'{later.path} is for the {later.kind} test "{later.name}", but this is the '
            f'{stored.kind} test "{stored.name}". Name the plan that it was recorded with.'
        )
    keys = set(InstrumentKeys.model_fields)
    details = {sensor.name: sensor.model_dump(include=keys) for sensor in later.sensors}
    sensors = tuple(sensor.model_copy(update=details.get(sensor.name)) for sensor in stored.sensors)
    return stored.model_copy(update={"report": later.report, "sensors": sensors})

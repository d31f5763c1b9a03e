"""Whether a plan may carry on the test that a database holds."""

from collections.abc import Iterator

from analysis.errors import InputError
from daq.plan import Plan, Sensor
from daq.store import Store


def review_edits(store: Store, plan: Plan, *, accepted: bool) -> str | None:
    """What differs from the stored plan, if anything. Refuses edits that change the past."""
    if store.plan_text() in (None, plan.text):
        return None
    if store.is_blank():
        return "replaced before anything was recorded."
    try:
        old = store.plan()
    except InputError as error:
        if accepted:
            return "replaced a plan that could no longer be read."
        raise InputError(
            f"{plan.path} cannot be compared with the plan stored in {store.path} ({error}) "
            "If it is the same test, add --accept-changes."
        ) from None
    if old.kind != plan.kind:
        raise InputError(
            f"{store.path} holds a {old.kind} test, and {plan.path} is for a {plan.kind} test. "
            "Name a new file with --db."
        )
    upsets = "; ".join(_upsets(store, old, plan))
    if upsets and not accepted:
        raise InputError(
            f"{plan.path} does not match the test in {store.path}: {upsets}. For another test, "
            "name a new file with --db. To apply this to all of the stored test, add "
            "--accept-changes."
        )
    edited = [key for key, value in plan if value != getattr(old, key)]
    return f"edited: {', '.join(edited) or 'comments'}" + (f" ({upsets})." if upsets else ".")


def _upsets(store: Store, old: Plan, new: Plan) -> Iterator[str]:
    if old.name != new.name:
        yield f'the test was named "{old.name}"'
    if old.control.name != new.control.name:
        yield f'the control well was "{old.control.name}"'
    if old.aquifer.water_density != new.aquifer.water_density:
        yield "water_density, which turns pressures into levels, has changed"
    now = {sensor.name: sensor for sensor in new.sensors}
    before = {sensor.name: sensor for sensor in old.sensors}
    heard = store.sensors()
    for name in heard:
        was, sensor = before.get(name), now.get(name)
        if was is None:
            if sensor:
                yield f'sensor "{name}" would take over the readings of an earlier one'
        elif sensor is None:
            yield f'sensor "{name}" has readings and is gone'
        elif sensor.well != was.well:
            yield f'sensor "{name}" was in well "{was.well}"'
        elif sensor.quantity != was.quantity:
            yield f'sensor "{name}" measured {was.quantity}'
        elif _source(sensor) != _source(was):
            for other in old.sensors:
                if _source(other) == _source(sensor) and other.name in heard:
                    yield f'sensor "{name}" now reads the instrument of "{other.name}"'


def _source(sensor: Sensor) -> tuple[object, ...]:
    return sensor.port, sensor.address, sensor.broker, sensor.topic, sensor.value_field

"""The mistakes in a plan that only its files or its method reveal."""

from analysis.errors import InputError
from analysis.method import PumpingMethod, SluggedWellMethod
from analysis.methods import find_method
from daq.dataset.field_test import FieldTest
from daq.plan import Plan


def check_plan(plan: Plan) -> list[str]:
    """Raise an InputError for a mistake, or else give remarks on the plan's data files."""
    try:
        _check_method(plan)
    except InputError as error:
        raise InputError(f"{plan.path}: {error}") from None
    has_files = any(well.data for well in plan.wells)
    if not has_files and (plan.sensors or not any(well.dips for well in plan.wells)):
        return []
    with FieldTest(plan) as test:
        # Only a whole assessment meets everything that analyze would refuse.
        assessment = test.assess()
        test.require_enough(assessment)
        names = ", ".join(channel.name for channel in test.sources().channels)
        return [f"The data of {names} can be read.", *assessment.warnings]


def _check_method(plan: Plan) -> None:
    setup, control = plan.setup, plan.control
    if setup.fit.method == "auto":
        if plan.kind == "slug" and not (control.casing_radius and control.screen_radius):
            key = "screen_radius" if control.casing_radius else "casing_radius"
            raise InputError(f'a slug test needs {key}. Add it to well "{control.name}".')
        return
    method = find_method(setup.fit.method, plan.kind)
    read = {sensor.well for sensor in plan.sensors if sensor.quantity != "flow"}
    read |= {well.name for well in plan.wells if well.data or well.dips}
    wells = [well for well in setup.site.wells if well.name in read and well.fit is not False]
    if isinstance(method, SluggedWellMethod):
        wells = [well for well in wells if well.control]
    elif isinstance(method, PumpingMethod) and not method.needs_pumped_well:
        wells = [well for well in wells if well.fit or not well.control or len(read) == 1]
    elif isinstance(method, PumpingMethod) and read and control.name not in read:
        raise InputError(
            f"the {method.name} method needs the pumped well's own level. "
            f'Give well "{control.name}" data or a sensor.'
        )
    method.require(setup.site, wells)

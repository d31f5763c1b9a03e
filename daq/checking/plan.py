"""The mistakes in a plan that only its files or its method reveal."""

from analysis.errors import InputError
from analysis.methods.requests import check_needs
from daq.dataset.field_test import FieldTest
from daq.plan import Plan


def check_plan(plan: Plan) -> list[str]:
    """Raise an InputError for a mistake, or else give remarks on the plan's data files."""
    try:
        _check_method(plan)
    except InputError as error:
        raise InputError(f"{plan.path}: {error}") from None
    has_files = any(well.data for well in plan.wells) or bool(
        plan.pumping.drawdown and plan.pumping.data
    )
    if not has_files and (plan.sensors or not any(well.dips for well in plan.wells)):
        return []
    with FieldTest(plan) as test:
        # Only a whole assessment meets everything that analyze would refuse.
        assessment = test.assess()
        test.require_enough(assessment)
        names = ", ".join(channel.name for channel in test.sources().channels)
        return [f"The data of {names} can be read.", *assessment.warnings]


def _check_method(plan: Plan) -> None:
    setup = plan.setup
    read = {sensor.well for sensor in plan.sensors if sensor.quantity != "flow"}
    read |= {well.name for well in plan.wells if well.data or well.dips}
    check_needs(setup, [w for w in setup.site.wells if w.name in read and w.fit is not False])

"""A verdict on each of a plan's sensors."""

import time
from dataclasses import replace
from pathlib import Path

from analysis.results.words import duration
from daq.checking.plausibility import Finding, doubt, to_si
from daq.checking.register_map import landmark_doubt, suggest_map
from daq.checking.sampling import FRESH, Sample, is_polled, take_samples
from daq.plan import Plan, Sensor
from daq.profiles import ModbusProfile
from daq.store import Heartbeat, Store
from daq.system.event_loop import new_runner


def check_sensors(plan: Plan, wait: float) -> list[Finding]:
    """Read the sensors, waiting `wait` seconds for those that send of their own accord."""
    with new_runner() as runner:
        return runner.run(_check(plan, wait))


def check_recorded(plan: Plan, database: Path) -> list[Finding]:
    """Judge a running recorder's latest readings, leaving its ports and sessions alone."""
    findings = []
    with Store(database) as store:
        heartbeat = Heartbeat.read(store)
        now, faults = (heartbeat.now(), heartbeat.faults) if heartbeat else (time.time(), {})
        for sensor in plan.sensors:
            sample, latest = Sample(), store.latest(sensor.name)
            if sensor.name in faults:
                sample.faults.append(faults[sensor.name])
            elif latest:
                sample.readings.append(latest)
            finding = _judge(plan, sensor, sample, now)
            if not (finding.reading or finding.problem or sensor.by_hand):
                finding = replace(finding, problem="the recorder has no reading of it yet.")
            findings.append(finding)
    return findings


async def _check(plan: Plan, wait: float) -> list[Finding]:
    samples = await take_samples(plan, plan.sensors, wait)
    now, findings = time.time(), []
    for sensor in plan.sensors:
        finding = _judge(plan, sensor, samples[sensor.name], now)
        if sensor.port and finding.reading:
            finding = await _second_opinion(plan, finding)
        elif finding.reading and finding.problem:
            finding = replace(finding, problem=f"{finding.problem} Check unit and value_field.")
        elif not (sensor.by_hand or finding.problem) and (finding.age or not finding.reading):
            finding = _unheard(plan, finding, wait)
        findings.append(finding)
    return findings


def _judge(plan: Plan, sensor: Sensor, sample: Sample, now: float) -> Finding:
    finding = Finding(sensor, remarks=tuple(sample.remarks))
    if sensor.by_hand:
        return replace(finding, remarks=("read by hand.",))
    if not sample.readings:
        return replace(finding, problem=sample.faults[-1] if sample.faults else None)
    last = sample.readings[-1]
    if last.fault:
        return replace(finding, problem=f"its reading is set aside: {last.fault.rstrip('.')}.")
    good = [reading for reading in sample.readings if not reading.fault]
    remarks = finding.remarks
    if sample.faults or len(good) < len(sample.readings):
        spoiled = (reading.fault for reading in sample.readings if reading.fault)
        remarks += (f"one try failed: {[*sample.faults, *spoiled][-1]}",)
    if last.value == 0 and sensor.quantity != "flow":
        remarks += ("it reads exactly 0. Check that it is in the water.",)
    age = now - last.time
    return Finding(
        sensor,
        last,
        to_si(last, plan.aquifer.water_density),
        age if age > FRESH else None,
        doubt(good, sensor.quantity),
        remarks,
    )


def _unheard(plan: Plan, finding: Finding, wait: float) -> Finding:
    sensor, nothing = finding.sensor, f"nothing new came in {duration(wait)}"
    if sensor.interval and sensor.interval > wait and not is_polled(sensor, plan):
        remark = f"{nothing}, but it reports only every {duration(sensor.interval)}."
        return replace(finding, remarks=(*finding.remarks, remark))
    suspects = "the baud, value.format" if sensor.port else "the topic, value_field"
    cure = f"Check {suspects} and the sensor; if it reports seldom, give a longer --wait."
    return replace(finding, problem=f"{nothing}. {cure}")


async def _second_opinion(plan: Plan, finding: Finding) -> Finding:
    sensor = finding.sensor
    profile = sensor.instrument(plan.path.parent)
    if not isinstance(profile, ModbusProfile):
        cure = "Check unit, and the keys under value."
        return replace(finding, problem=finding.problem and f"{finding.problem} {cure}")
    if finding.problem:
        cure = await suggest_map(plan, sensor, profile)
        return replace(finding, problem=f"{finding.problem} {cure}")
    return replace(finding, problem=await landmark_doubt(plan, sensor, profile))

import tomllib

import pytest

from daq.plan.report import ReportSection


@pytest.mark.parametrize("written", ["2026-03-02", '"2026-03-02"'])
def test_a_calibration_is_a_date_or_words(written):
    text = f'[[instruments]]\nname = "Tape"\nserial_number = 41\ncalibrated = {written}'
    (tape,) = ReportSection(**tomllib.loads(text)).instruments
    assert (tape.serial_number, tape.calibrated) == ("41", "2026-03-02")

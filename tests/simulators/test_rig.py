import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from analysis.errors import InputError
from daq.plan import load_plan
from daq.recorder import record
from daq.store import Store
from simulators.rig import serve
from simulators.scenarios import open_world

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")


@pytest.mark.parametrize("pty", [False, pytest.param(True, marks=posix)])
def test_the_plan_that_is_written_can_be_recorded(tmp_path, pty):
    world, path, ready = open_world("confined"), tmp_path / "plan.toml", threading.Event()
    with ThreadPoolExecutor() as pool:
        serving = pool.submit(serve, world, path, pty=pty, duration=4, on_ready=ready.set)
        assert ready.wait(60)
        plan = load_plan(path)
        record(plan, tmp_path / "test.db", duration=2.5)
        serving.result()
    assert [sensor.well for sensor in plan.sensors if sensor.well] == list(world.wells)
    assert plan.sensors[0].port.startswith("socket://127.0.0.1:") != pty
    with Store(tmp_path / "test.db") as store:
        assert all(store.latest(sensor.name) for sensor in plan.sensors)


def test_only_its_own_plan_is_replaced(tmp_path):
    path = tmp_path / "plan.toml"
    for _ in range(2):
        serve(open_world("slug"), path, duration=0)
    assert load_plan(path).kind == "slug"
    path.write_text('name = "Mine"')
    with pytest.raises(InputError, match="not a simulator's plan"):
        serve(open_world("slug"), path, duration=0)
    assert path.read_text() == 'name = "Mine"'

import pytest

from daq.plan import parse_plan
from simulators.instruments import Bus, Transducer, serve_on_socket


@pytest.fixture
def plan_for():
    return lambda port: parse_plan(
        f"""kind = "slug"
        wells = [{{ name = "W", role = "control" }}]
        [[sensors]]
        name = "w"
        well = "W"
        profile = "keller-series-30"
        port = '{port}'
        interval = "0.125 s"
        timeout = "10 s"
        """
    )


@pytest.fixture
def transducer():
    return Transducer(lambda: 10.0)


@pytest.fixture
async def plan(plan_for, transducer):
    async with serve_on_socket(Bus({1: transducer})) as port:
        yield plan_for(port)


@pytest.fixture
def database(tmp_path):
    return tmp_path / "test.db"

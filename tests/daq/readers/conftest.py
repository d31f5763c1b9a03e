import pytest

from daq.readers import Hints, read_file


@pytest.fixture
def read(tmp_path):
    def read(content, name="well.txt", **hints):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, Hints(**hints))

    return read

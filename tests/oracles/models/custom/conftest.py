import psutil
import pytest

from tests.oracles.models.custom.support import built


@pytest.fixture(autouse=True)
def nothing_left_running():
    before = set(psutil.Process().children())
    yield
    assert set(psutil.Process().children()) <= before


@pytest.fixture
def model(tmp_path, nothing_left_running):
    """Builds a problem from source, and closes it afterwards."""
    problems = []

    def build(source, **keys):
        problems.append(built(tmp_path, source, **keys))
        return problems[-1]

    yield build
    for problem in problems:
        problem.close()

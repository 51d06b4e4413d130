from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--instances", type=Path, help="folder of the public benchmark files")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--instances") is None:
        for item in items:
            if item.get_closest_marker("instances"):
                item.add_marker(pytest.mark.skip(reason="needs --instances=FOLDER"))


@pytest.fixture
def instances(request):
    return request.config.getoption("--instances")

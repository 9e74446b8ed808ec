import pytest

from tests.service.serving import Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Yield one server for all the tests that need no settings of their own."""
    options = ("--memory-limit", "1000", "--queue-limit", "2", "--rate-limit", "1000000")
    with Server(tmp_path_factory.mktemp("service"), *options, "--allow-host", "gears.test") as running:
        yield running

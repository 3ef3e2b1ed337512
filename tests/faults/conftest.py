import pytest

from tests.support.processes import Server


@pytest.fixture
def serve(open_bench):
    """`serve(bench)` starts `hullbook serve` in a process of its own."""
    started = []

    def start(bench, *options):
        started.append(Server(bench, *options))
        return started[-1]

    yield start
    for server in started:
        server.kill()

"""Real yards in real databases, on a clock that tests control."""

import shutil

import pytest
from argon2 import PasswordHasher
from hypothesis import HealthCheck, settings

from qms.yard import accounts
from seeds.demo.build import build_demo
from seeds.yards import create_yard, open_yard
from tests.cast import NOW, Bench, Clock
from tests.visitors import Visitor, make_app

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
accounts.hasher = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)


@pytest.fixture(autouse=True)
def _no_yard_from_outside(monkeypatch):
    monkeypatch.delenv("HULLBOOK_DATA", raising=False)
    monkeypatch.delenv("HULLBOOK_DATABASE_URL", raising=False)


@pytest.fixture(scope="session")
def empty_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty")
    create_yard(folder, "Test yard", "Europe/Helsinki", clock=Clock()).close()
    return folder


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    build_demo(folder, lambda: NOW).close()
    return folder


@pytest.fixture
def new_bench(empty_folder, tmp_path_factory):
    """Makes any number of empty yards, or copies of the yard in a folder."""
    made = []

    def make(source=empty_folder):
        folder = shutil.copytree(source, tmp_path_factory.mktemp("yard") / "data")
        made.append(Bench(open_yard(folder, clock=Clock()), folder))
        return made[-1]

    yield make
    for each in made:
        each.yard.close()


@pytest.fixture
def empty(new_bench):
    return new_bench()


@pytest.fixture
def bench(empty):
    """A yard with the type R360, the mould M1, the recipe R360-A, the material PE and the good lot P1."""
    return empty.set_up()


@pytest.fixture
def demo(new_bench, demo_folder):
    return new_bench(demo_folder)


@pytest.fixture
def visit():
    """`visit(bench, "qa")` gives a client that is signed in with that role."""
    return lambda bench, role=None: Visitor(make_app(bench), role)

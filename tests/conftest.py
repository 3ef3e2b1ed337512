"""Real yards in real databases, on a clock that tests control."""

import shutil
from contextlib import ExitStack, closing
from datetime import date

import pytest
from argon2 import PasswordHasher
from hypothesis import HealthCheck, settings

from qms.admin.yards import create_yard, open_yard
from qms.core.faults import faults_of
from qms.core.text import Text
from qms.gate import judging
from qms.subjects.accounts import services
from seeds.demo.build import build_demo
from tests.support import caches
from tests.support.cast import NOW, Bench, Clock
from tests.support.databases import ALL_ON_POSTGRESQL, CLUSTER, NO_CLUSTER, URLS, Cluster
from tests.support.visitors import Visitor, make_app

caches.install()
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
services.hasher = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)


@pytest.fixture(autouse=True)
def _no_yard_from_outside(monkeypatch):
    monkeypatch.delenv("HULLBOOK_DATA", raising=False)
    monkeypatch.delenv("HULLBOOK_DATABASE_URL", raising=False)
    monkeypatch.delenv("HULLBOOK_PUBLIC_URL", raising=False)


@pytest.fixture(autouse=True)
def _share_statements(request, monkeypatch):
    if request.path.parent.name != "faults":
        monkeypatch.setattr("qms.storage.sqlite.connect", caches.connect_sharing_statements)


def _days_in(text):
    for name, value in text.values.items():
        if "{" + name + "}" in text.template:
            yield from _days_in(value) if isinstance(value, Text) else [value] if isinstance(value, date) else []


@pytest.fixture(autouse=True)
def _parts_have_their_own_ids(monkeypatch):
    """A decision is bound to the ids of a check's parts. So two that say different things must not share one,
    and a failure's id must hold each day that it states, unless a limit or a record stands for that day.
    """

    def checked(check):
        seen_before = {}
        for part in (part for part in check.parts if part.verdict != "pass"):
            assert (
                seen_before.setdefault((part.id, part.verdict, part.sources), part.label.template)
                == part.label.template
            )
            if part.verdict == "fail" and not (part.limits or part.bound or part.sources):
                assert [day for day in _days_in(part.label) if str(day) not in part.id] == [], part
        return faults_of(check)

    monkeypatch.setattr(judging, "faults_of", checked)


@pytest.fixture(scope="session")
def empty_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty")
    create_yard(folder, "Test yard", "Europe/Helsinki", clock=Clock()).close()
    return folder


@pytest.fixture(scope="session")
def set_up_folder(empty_folder, tmp_path_factory):
    folder = shutil.copytree(empty_folder, tmp_path_factory.mktemp("set-up") / "data")
    Bench(open_yard(folder, clock=Clock()), folder).set_up().yard.close()
    return folder


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    build_demo(folder, lambda: NOW).close()
    return folder


@pytest.fixture(scope="session")
def cluster():
    if not CLUSTER:
        pytest.skip(NO_CLUSTER)
    with closing(Cluster()) as made:
        yield made


@pytest.fixture
def make_of_database():
    """Which database benches are in. `on_both` runs a test on each."""
    return "postgresql" if ALL_ON_POSTGRESQL else "sqlite"


@pytest.fixture
def new_place(request, make_of_database, tmp_path_factory):
    """Gives folders that are not there yet. On PostgreSQL each stands for a database, empty or a copy of `source`."""
    in_cluster = []

    def make(make_of=make_of_database, source=None):
        folder = tmp_path_factory.mktemp("yard") / "data"
        if make_of == "postgresql":
            cluster = request.getfixturevalue("cluster")
            URLS[folder] = cluster.copy_of(source) if source else cluster.new_database()
            in_cluster.append((cluster, folder))
            folder.mkdir()
        elif source:
            shutil.copytree(source, folder)
        return folder

    yield make
    for cluster, folder in in_cluster:
        cluster.drop(URLS.pop(folder))


@pytest.fixture
def open_bench(new_place, request):
    """Opens the yard that a folder holds or stands for. If the test writes to it, the yard must verify at the end."""
    made = []

    def make(folder):
        bench = Bench(open_yard(folder, url=URLS.get(folder), clock=Clock()), folder)
        made.append((bench, bench.ledger_length()))
        return bench

    yield make
    with ExitStack() as stack:
        for bench, _length in made:
            stack.callback(bench.yard.close)
        if not request.node.get_closest_marker("damages_yard"):
            assert [
                fault for bench, length in made if bench.ledger_length() != length for fault in bench.faults()
            ] == []


@pytest.fixture
def new_bench(empty_folder, new_place, open_bench):
    """Makes any number of empty yards, or copies of the yard in a folder."""
    return lambda source=empty_folder: open_bench(new_place(source=source))


@pytest.fixture
def empty(new_bench):
    return new_bench()


@pytest.fixture
def bench(new_bench, set_up_folder):
    """A yard with the type R360, the mould M1, the recipe R360-A, the material PE and the good lot P1."""
    return new_bench(set_up_folder)


@pytest.fixture
def demo(new_bench, demo_folder):
    return new_bench(demo_folder)


@pytest.fixture
def visit():
    """`visit(bench, "qa")` gives a client that is signed in with that role."""
    return lambda bench, role=None: Visitor(make_app(bench), role)

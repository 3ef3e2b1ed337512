import sys

import pytest
import sqlalchemy as sa

from qms.register.types import Mould
from qms.storage.errors import Unavailable
from tests.support.cast import MOULDING, QA
from tests.support.commands import run
from tests.support.databases import URLS, name_of, on_postgresql, sqlite_only
from tests.support.processes import needs_posix


@sqlite_only
def test_a_full_disk_stores_nothing_and_saving_goes_on_once_there_is_room(bench, visit):
    builder, entry = visit(bench, "builder"), MOULDING | {"hull": "H1", "notes": "x" * 9000, "nonce": "n"}
    most_pages = 1

    @sa.event.listens_for(bench.yard.engine, "checkout")
    def limit(connection, *_details):
        connection.execute(f"PRAGMA max_page_count={most_pages}")

    response = builder.post("/log", entry)
    assert response.status_code == 503
    assert "The disk is full" in response.text
    assert builder.get("/hulls").status_code == 200
    assert bench.get("mouldings", "H1") is None
    most_pages = 10**9
    assert builder.post("/log", entry).status_code == 303
    assert bench.faults() == []


@sqlite_only
@pytest.mark.skipif(sys.platform != "linux", reason="limits the size of another process's files")
def test_a_server_whose_writes_the_system_refuses_recovers_without_a_restart(bench, serve):
    import resource

    server = serve(bench)
    assert server.log("H1").status == 201
    limits = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    room = (bench.folder / "hullbook.sqlite-wal").stat().st_size + 10_000
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (room, limits[1]))
    response = server.log("H2")
    assert response.status == 503
    assert "The disk is full" in response.text
    assert bench.get("mouldings", "H2") is None
    # So large a body waits in a temporary file, before the application sees it.
    response = server.ask("POST", "/api/v1/files?name=photo.jpg", "x" * 2_000_000)
    assert (response.status, "The disk is full" in response.text) == (503, True)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, limits)
    assert server.log("H2").status == 201
    assert server.ask("POST", "/api/v1/files?name=photo.jpg", "x" * 2_000_000).status == 201
    assert bench.faults() == []


@on_postgresql
def test_a_full_disk_under_postgresql_is_named(bench):
    with pytest.raises(Unavailable, match="The disk is full"), bench.yard.write(QA) as tx:
        tx.connection.exec_driver_sql("DO $$ BEGIN RAISE disk_full; END $$")
    bench.mould("H1")


def assert_lost(builder):
    for response in (builder.get("/"), builder.get("/healthz"), builder.post("/log", MOULDING | {"hull": "H2"})):
        assert response.status_code == 503
        assert "cannot reach the yard" in response.text
        assert "hullbook_test" not in response.text
        assert "hullbook.sqlite" not in response.text


def assert_back(bench, builder):
    assert builder.post("/log", MOULDING | {"hull": "H2"}).status_code == 303
    assert [bench.status("H1"), bench.status("H2"), *bench.faults()] == ["ready", "ready"]


@pytest.fixture
def builder(bench, visit):
    visitor = visit(bench, "builder")
    assert visitor.post("/log", MOULDING | {"hull": "H1"}).status_code == 303
    return visitor


@sqlite_only
@needs_posix
@pytest.mark.parametrize("name", ["", "hullbook.sqlite"])
def test_a_folder_or_file_that_is_gone_confirms_nothing_and_serves_again_once_back(bench, builder, tmp_path, name):
    gone = (bench.folder / name).rename(tmp_path / "away")
    assert_lost(builder)
    assert not (bench.folder / name).exists()
    gone.rename(bench.folder / name)
    assert_back(bench, builder)


@sqlite_only
@needs_posix
def test_a_deleted_database_is_restored_under_a_running_server(bench, builder, tmp_path):
    run(bench.folder, "backup", tmp_path / "yard.backup")
    (bench.folder / "hullbook.sqlite").unlink()
    assert_lost(builder)
    assert run(bench.folder, "restore", tmp_path / "yard.backup").exit_code == 0
    assert_back(bench, builder)


@sqlite_only
@needs_posix
def test_a_write_whose_folder_goes_midway_is_not_confirmed_and_leaves_no_lock(bench, tmp_path):
    def write():
        with bench.yard.write(QA) as tx:
            tx.put(Mould, mould="M2", type="R360")
            bench.folder.rename(tmp_path / "away")

    with pytest.raises(Unavailable, match="cannot reach"):
        write()
    (tmp_path / "away").rename(bench.folder)
    bench.mould("H1")
    assert bench.get("moulds", "M2") is None


@sqlite_only
@pytest.mark.damages_yard
def test_a_damaged_database_is_named(bench):
    bench.yard.close()
    (bench.folder / "hullbook.sqlite").write_bytes(b"not a database" * 100)
    result = run(bench.folder, "hulls")
    assert result.exit_code == 1
    assert "database is damaged" in result.stderr


@on_postgresql
def test_a_postgresql_that_went_away_is_named_and_serves_again_once_back(bench, builder, cluster):
    name = name_of(URLS[bench.folder])
    cut_off = f"SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = '{name}'"
    with pytest.raises(Unavailable, match="cannot reach"), bench.yard.write(QA):
        cluster.run(cut_off)
    cluster.run(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    assert_lost(builder)
    assert "cannot reach" in run(bench.folder, "hulls").stderr
    cluster.run(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert builder.get("/healthz").status_code == 200
    cluster.run(cut_off)
    assert_back(bench, builder)

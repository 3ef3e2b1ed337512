"""What must be the same on SQLite and on PostgreSQL."""

import re

import pytest
import sqlalchemy as sa
from click.testing import CliRunner
from sqlmodel import col

from cli.main import hullbook
from qms.storage.derived import HullState
from tests.support.cast import QA
from tests.support.commands import run
from tests.support.databases import on_both, on_postgresql


@on_both
def test_a_yard_is_made_once(new_place):
    place = new_place()
    assert "There is no yard" in run(place, "verify").stderr
    assert [run(place, name).exit_code for name in ("init", "verify", "init")] == [0, 0, 1]


@on_both
def test_codes_sort_as_python_sorts_them(bench):
    codes = ["a2", "B1", "A-2", "A1", "Å1", "A 3"]
    for code in codes:
        bench.mould(code)
    with bench.yard.read() as tx:
        assert [row.key for row in tx.find(HullState, order_by=[col(HullState.key)])] == sorted(codes)


@on_both
def test_a_code_with_a_nul_finds_nothing(bench, visit):
    bench.mould("H1")
    assert bench.get("mouldings", "H1\0") is None
    builder = visit(bench, "builder")
    for path in ("/log?saved=H1%00&mould=%00", "/search?q=H%00"):
        assert builder.get(path).status_code == 200


@on_both
def test_a_reader_sees_one_state_while_another_writes(bench):
    with bench.yard.read() as tx:
        assert tx.count(HullState) == 0
        bench.mould("H1")
        assert tx.count(HullState) == 0


@on_postgresql
@pytest.mark.parametrize("sql", ["UPDATE ledger SET who = 'x'", "DELETE FROM ledger", "TRUNCATE ledger"])
def test_postgresql_refuses_to_change_the_ledger(empty, sql):
    with pytest.raises(sa.exc.DBAPIError, match="append-only"), empty.yard.write(QA) as tx:
        tx.connection.exec_driver_sql(sql)


@on_postgresql
@pytest.mark.damages_yard
def test_an_edit_made_straight_in_postgresql_is_named(bench):
    with bench.yard.write(QA) as tx:
        tx.connection.exec_driver_sql("DROP TRIGGER ledger_no_change ON ledger")
        tx.connection.exec_driver_sql("UPDATE ledger SET who = 'x' WHERE key = 'P1'")
    assert "(lots P1) does not match its hash" in bench.faults()[0]


@on_both
def test_a_list_takes_blanks_as_least(bench, visit):
    bench.enter("moulds", mould="M2", type="R360", hulls_since_cutup="3")
    qa = visit(bench, "qa")
    for sort, expected in (("hulls_since_cutup", ["M1", "M2"]), ("-hulls_since_cutup", ["M2", "M1"])):
        assert re.findall(r'href="/records/moulds/(M.)"', qa.text(f"/records/moulds?sort={sort}")) == expected


def init_at(url, folder):
    return CliRunner().invoke(hullbook, ["init", "--data", str(folder)], env={"HULLBOOK_DATABASE_URL": url})


def test_a_database_that_cannot_hold_every_name_is_refused(cluster, tmp_path):
    url = cluster.new_database("TEMPLATE template0 ENCODING LATIN1")
    result = init_at(url, tmp_path)
    cluster.drop(url)
    assert (result.exit_code, "encoding UTF8" in result.stderr) == (1, True)


@pytest.mark.parametrize("url", ["hunter2", "mysql://user:hunter2@/yard", "sqlite:///hunter2"])
def test_an_address_that_is_not_postgresqls_is_refused_without_being_repeated(url, tmp_path):
    result = init_at(url, tmp_path)
    assert (result.exit_code, "must look like" in result.stderr, "hunter2" in result.stderr) == (1, True, False)

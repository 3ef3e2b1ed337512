import sqlite3
from contextlib import closing

import pytest

from qms.yard.attachments import attach
from tests.cast import QA
from tests.databases import sqlite_only

pytestmark = sqlite_only


@pytest.fixture
def edit(bench):
    bench.mould("good")
    bench.mould("bad", temp_bow_c="270")
    bench.enter("mouldings", hull="good", powder_kg="101", reason="Misread")
    with bench.yard.write(QA) as book:
        attach(book, "coa.pdf", b"evidence")

    def run(sql, unguarded=True):
        with closing(sqlite3.connect(bench.folder / "hullbook.sqlite")) as database, database:
            for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
                if unguarded:
                    database.execute(f"DROP TRIGGER {name}")
            assert database.execute(sql).rowcount > 0

    return run


def test_an_edit_that_changes_nothing_is_no_fault(bench, edit):
    edit("UPDATE ledger SET who = who")
    assert bench.faults() == []


@pytest.mark.parametrize(
    "sql",
    ["UPDATE ledger SET who = 'x'", "DELETE FROM ledger", "INSERT OR REPLACE INTO ledger SELECT * FROM ledger"],
)
def test_the_database_refuses_to_change_the_ledger(edit, sql):
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        edit(sql, unguarded=False)


@pytest.mark.parametrize(
    ("sql", "place"),
    [
        ("UPDATE ledger SET content = replace(content, '270', '250') WHERE key = 'bad'", "(mouldings bad)"),
        ("UPDATE ledger SET content = '{' WHERE key = 'bad'", "(mouldings bad)"),
        ("UPDATE ledger SET who = 'someone else' WHERE key = 'bad'", "(mouldings bad)"),
        ("UPDATE ledger SET reason = '' WHERE action = 'correct'", "(mouldings good)"),
        ("DELETE FROM ledger WHERE number = 3", "ledger entry 4 "),
        ("DELETE FROM ledger WHERE number = (SELECT max(number) FROM ledger)", "table attachment, row"),
        ("UPDATE moulding SET powder_kg = '100' WHERE hull = 'good'", "table moulding, row good: powder_kg"),
        ("UPDATE moulding SET powder_kg = 'x' WHERE hull = 'good'", "table moulding, row good"),
        ("UPDATE moulding SET temperatures = NULL WHERE hull = 'bad'", "table moulding, row bad: temperatures"),
        (
            "UPDATE moulding SET powder_kg = '100', entry = (SELECT min(number) FROM ledger WHERE key = 'good') "
            "WHERE hull = 'good'",
            "table moulding, row good",
        ),
        ("DELETE FROM moulding WHERE hull = 'bad'", "table moulding, row bad"),
        ("INSERT INTO mould (key, entry, mould, type) VALUES ('M9', 1, 'M9', 'R360')", "table mould, row M9"),
        ("INSERT INTO recall VALUES ('good')", "table recall, row good"),
        ("UPDATE tally SET number = 0", "table tally, row held"),
        ("DELETE FROM hold", "table hold, row bad"),
        ("DELETE FROM finding", "table finding, row bad"),
        ("UPDATE finding SET judge = 'x'", "table finding, row bad"),
        ("DELETE FROM link WHERE hull = 'good'", "table link, row good"),
        ("UPDATE hull_state SET status = 'ready'", "table hull_state, row bad"),
        ("DELETE FROM hull_state WHERE key = 'bad'", "table hull_state, row bad"),
        ("UPDATE attachment_blob SET content = x'00'", "coa.pdf"),
    ],
)
def test_an_edit_made_straight_in_the_database_is_named(bench, edit, sql, place):
    edit(sql)
    assert place in "\n".join(bench.faults())

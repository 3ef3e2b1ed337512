import sqlite3
from contextlib import closing

import pytest

from qms.admin.verify import faults
from qms.admin.verify.shares import Share
from qms.storage.attachments import attach
from tests.support.cast import QA
from tests.support.databases import sqlite_only

pytestmark = sqlite_only


@pytest.fixture
def edit(bench):
    bench.mould("good")
    bench.mould("bad", temp_bow_c="270")
    bench.enter("mouldings", hull="good", powder_kg="101", reason="Misread")
    bench.enter("moulds", mould="M2", type="R360")
    bench.void("moulds", "M2")
    with bench.yard.write(QA) as tx:
        attach(tx, "coa.pdf", b"evidence")

    def run(sql, unguarded=True):
        with closing(sqlite3.connect(bench.folder / "hullbook.sqlite")) as database, database:
            for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
                if unguarded:
                    database.execute(f"DROP TRIGGER {name}")
            assert database.execute(sql).rowcount > 0

    return run


@pytest.fixture
def in_two_shares(bench, monkeypatch):
    """The faults of both shares, in stretches so short that every row is near the edge of one."""

    def run():
        monkeypatch.setattr("qms.storage.read.CHUNK", 1)
        with bench.yard.read() as tx:
            return [fault for number in (0, 1) for fault in faults(tx, Share(number, 2))]

    return run


def test_an_edit_that_changes_nothing_is_no_fault(bench, edit, in_two_shares):
    edit("UPDATE ledger SET who = who")
    assert bench.faults() == in_two_shares() == []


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
        (
            "INSERT INTO mould (key, entry, mould, type) SELECT key, number, key, 'R360' FROM ledger "
            "WHERE action = 'void'",
            "table mould, row M2",
        ),
        ("UPDATE ledger SET number = 4611686018427387904 WHERE kind = 'attachments'", "entries are missing"),
        ("UPDATE ledger SET kind = 'x' WHERE action = 'void'", "an unknown kind, x"),
        ("INSERT INTO recall VALUES ('good')", "table recall, row good"),
        ("INSERT INTO recall VALUES ('ghost')", "table recall, row ghost"),
        ("UPDATE finding SET subject = 'ghost'", "table finding, row ghost"),
        (
            "INSERT INTO link VALUES ('ghost', 'moulding', 'good', 'lots', 'P9', NULL, NULL)",
            "table link, row good to P9",
        ),
        ("INSERT INTO link VALUES ('ghost', 'lot', 'good', 'lots', 'P9', NULL, NULL)", "table link, row good to P9"),
        ("UPDATE hull_state SET key = 'ghost' WHERE key = 'good'", "table hull_state, row ghost"),
        ("UPDATE tally SET number = 0", "table tally, row held"),
        ("DELETE FROM hold", "table hold, row bad"),
        ("DELETE FROM finding", "table finding, row bad"),
        ("UPDATE finding SET judge = 'x'", "table finding, row bad"),
        ("DELETE FROM link WHERE hull = 'good'", "table link, row good"),
        ("UPDATE hull_state SET status = 'ready'", "table hull_state, row bad"),
        ("DELETE FROM hull_state WHERE key = 'bad'", "table hull_state, row bad"),
        ("UPDATE attachment_blob SET content = x'00'", "coa.pdf"),
        ("INSERT INTO attachment_blob VALUES ('abc', x'00')", "table attachment_blob, row abc"),
        ("INSERT INTO tally VALUES ('ghost', 0)", "table tally, row ghost"),
        (
            "INSERT INTO finding SELECT subject, 'cutups', rule, judge, verdict, clause, said, fingerprint, cause, "
            "cause_title, evidence, needs_concession, scope FROM finding",
            "table finding, row bad",
        ),
        ("UPDATE hull_state SET built_on = 'x' WHERE key = 'bad'", "table hull_state, row bad: built_on"),
    ],
)
@pytest.mark.damages_yard
def test_an_edit_made_straight_in_the_database_is_named(bench, edit, in_two_shares, sql, place):
    edit(sql)
    assert place in "\n".join(bench.faults())
    assert place in "\n".join(in_two_shares())

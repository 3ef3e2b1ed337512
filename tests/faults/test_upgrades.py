import shutil
import tomllib
from decimal import Decimal

import pytest
import sqlalchemy as sa

from migrations import runner
from qms.admin import backup_files, editions, upgrades
from qms.storage import database, notes
from qms.storage.errors import Unavailable
from qms.storage.settings import AdoptedRulebook
from seeds.rulebooks import standard_rulebooks
from tests.support.cast import NOW, QA
from tests.support.commands import run
from tests.support.databases import everything_in, on_both

pytestmark = on_both
LATER = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "9000", "{latest}"


def upgrade():
    # SQLite rebuilds both tables for this, which drops their triggers.
    with op.batch_alter_table("ledger") as batch:
        batch.alter_column("reason", nullable=True)
    with op.batch_alter_table("mould") as batch:
        batch.add_column(sa.Column("colour", sa.String()))
        batch.alter_column("type", nullable=True)
    {more}
"""


@pytest.fixture
def later_hullbook(monkeypatch, tmp_path):
    """Installs a made-up later version, with one more migration."""

    def install(more=""):
        folder = shutil.copytree(runner.FOLDER, tmp_path / "migrations")
        (folder / "versions" / "9000.py").write_text(LATER.format(latest=max(runner.known_revisions()), more=more))
        monkeypatch.setattr(runner, "FOLDER", folder)
        monkeypatch.setattr(editions, "edition", lambda: "later")

    return install


@pytest.fixture
def old(bench):
    bench.mould("good")
    bench.mould("hot", temp_bow_c="270")
    return bench


def alter(bench, *statements):
    with database.exclusive(bench.yard.engine) as connection:
        for sql in statements:
            connection.exec_driver_sql(sql)
        connection.commit()


def rewrite_rules(bench, change):
    """Leaves the yard as an older Hullbook with other rulebooks would have, and judges nothing."""
    with bench.yard.write(QA) as tx:
        for row in list(tx.every(AdoptedRulebook).values()):
            data = tomllib.loads(row.source, parse_float=Decimal)
            if "moulding.temperature" in data["rules"]:
                change(data["rules"])
                tx.put(AdoptedRulebook, "Older", rulebook=row.key, source=upgrades._written(data))
        tx.pending.clear()
        notes.set_note(tx.connection, notes.EDITION, "older")


def test_an_upgrade_backs_up_first_migrates_and_leaves_the_ledger_valid_and_guarded(
    old, later_hullbook, new_place, open_bench
):
    before = everything_in(old)
    later_hullbook()
    result = run(old.folder, "verify")
    assert (result.exit_code, "The yard is upgraded" in result.stderr) == (0, True)
    assert run(old.folder, "verify").stderr == ""
    assert everything_in(old) | {"upkeep_note": []} == before | {"upkeep_note": []}
    alter(old, "SELECT colour FROM mould")
    for sql in ("UPDATE ledger SET who = 'x'", "DELETE FROM ledger"):
        with pytest.raises(sa.exc.DBAPIError, match="append-only"):
            alter(old, sql)
    with pytest.raises(Unavailable, match="Another Hullbook has upgraded this yard"):
        old.mould("by the old server")

    (backup,) = (old.folder / "backups").iterdir()
    with backup_files.opened(backup) as copy:
        assert runner.stored_revisions(copy) == {max(runner.known_revisions() - {"9000"})}
    place = new_place()
    assert run(place, "restore", backup).exit_code == 0
    restored = open_bench(place)
    alter(restored, "SELECT colour FROM mould")
    assert everything_in(restored)["moulding"] == before["moulding"]


@pytest.mark.parametrize(
    ("more", "words"),
    [("raise OSError('Power cut')", "Power cut"), ("op.execute('DELETE FROM lot')", "table lot, row P1")],
)
def test_an_upgrade_that_fails_or_spoils_a_record_leaves_the_yard_as_it_was(old, later_hullbook, more, words):
    before = everything_in(old)
    later_hullbook(more)
    result = run(old.folder, "hulls")
    assert (result.exit_code, words in result.stderr) == (1, True)
    assert everything_in(old) == before
    with pytest.raises(sa.exc.DBAPIError, match="colour"):
        alter(old, "SELECT colour FROM mould")


def test_no_upgrade_is_made_without_its_backup(old, later_hullbook):
    before = everything_in(old)
    (old.folder / "backups").write_text("in the way")
    later_hullbook()
    assert run(old.folder, "hulls").exit_code == 1
    assert everything_in(old) == before


@pytest.mark.parametrize(
    "sql", ["UPDATE alembic_version SET version_num = '9000'", "UPDATE upkeep_note SET value = '999.0'"]
)
def test_a_yard_from_a_newer_hullbook_is_refused(bench, sql):
    alter(bench, sql)
    result = run(bench.folder, "hulls")
    assert (result.exit_code, "written by a newer Hullbook" in result.stderr) == (1, True)


def test_an_upgrade_judges_everything_again(old, open_bench):
    alter(
        old,
        """UPDATE finding SET said = '["Older words", {}]'""",
        "UPDATE link SET judge = 'dropped since'",
        "UPDATE hull_state SET status = 'ready', series = 'older'",
        "UPDATE upkeep_note SET value = 'older' WHERE name = 'edition'",
    )
    assert old.faults()
    assert (open_bench(old.folder).status("hot"), old.faults()) == ("held", [])


@pytest.mark.parametrize(
    "change",
    [lambda rules: rules.pop("moulding.temperature"), lambda rules: rules["moulding.temperature"].pop("tolerance_c")],
    ids=["rule", "limit"],
)
def test_what_the_yards_rulebooks_lack_is_taken_in_and_applies_to_earlier_work(old, open_bench, change):
    rewrite_rules(old, change)
    alter(old, "DELETE FROM finding")
    assert (open_bench(old.folder).findings("hot"), old.faults()) == ({"moulding.temperature": "fail"}, [])


def test_a_new_rulebook_is_taken_in_as_it_is_written(old, open_bench, monkeypatch):
    source = 'id = "new"\ntitle = "New"\n# A comment\n[rules."new.rule"]\ntitle = "New"\nclause = "1"'
    standard = [*standard_rulebooks(), source]
    monkeypatch.setattr(upgrades, "standard_rulebooks", lambda: standard)
    monkeypatch.setattr(editions, "edition", lambda: "later")
    assert open_bench(old.folder).get("rulebooks", "new").source == source


def test_a_limit_that_the_yard_has_stays_until_it_adopts_the_new_one(old):
    rewrite_rules(old, lambda rules: rules["moulding.temperature"].update(tolerance_c=Decimal("20.0")))
    assert "The standard limits of moulding.temperature have changed" in run(old.folder, "hulls").stderr
    with old.yard.read() as tx:
        assert str(tx.rules("moulding.temperature", NOW.date())["tolerance_c"]) == "20.0"

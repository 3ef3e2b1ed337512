import os
import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest

from qms.admin.backups import note_backup
from qms.gate.agenda import agenda
from qms.ledger.entries import Entry
from qms.storage.attachments import attach
from tests.support.cast import NOW, QA
from tests.support.commands import answer, run
from tests.support.databases import ALL_ON_POSTGRESQL, everything_in, on_both, sqlite_only

MOVES = [("postgresql", "sqlite"), ("sqlite", "postgresql"), *([] if ALL_ON_POSTGRESQL else [("sqlite", "sqlite")])]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "yard 1 #?%.backup"


def edit(path, sql):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(sql)


def refused(result, words):
    return result.exit_code == 1 and words in result.stderr


@pytest.mark.parametrize(("make_of_database", "other_make"), MOVES)
def test_a_restore_brings_back_every_row_into_either_database(demo, other_make, new_place, open_bench, file):
    place = new_place(other_make)
    with demo.yard.write(QA) as tx:
        attach(tx, "all bytes.bin", bytes(range(256)))
    before, written = everything_in(demo), answer(demo.folder, "backup", file)
    assert answer(place, "restore", file)["head"] == written["head"] == before["ledger"][-1].hash
    after = everything_in(open_bench(place))
    assert (after["ledger"].pop().kind, after["restore"].pop().entries) == ("restores", written["entries"])
    assert {name for name in before if before[name] != after[name]} == {"upkeep_note"}


@sqlite_only
@pytest.mark.skipif(os.name != "posix", reason="needs file modes")
def test_only_the_owner_can_read_a_yard_or_its_backup(tmp_path, file, open_bench):
    file.touch(mode=0o644)
    first, second = tmp_path / "first", tmp_path / "second"
    assert [run(first, "init").exit_code, run(first, "backup", file).exit_code] == [0, 0]
    assert run(second, "restore", file).exit_code == 0
    (first / "hullbook.sqlite").chmod(0o644)
    open_bench(first).set_up()
    assert len(list(first.iterdir())) == 3
    assert {path.name for path in tmp_path.iterdir()} == {file.name, "first", "second"}
    assert [path for path in tmp_path.rglob("*") if path.stat().st_mode & 0o077] == []


@on_both
def test_a_restore_never_overwrites_a_yard(bench, file):
    run(bench.folder, "backup", file)
    bench.mould("H1")
    before = everything_in(bench)
    assert refused(run(bench.folder, "restore", file), "There is a yard here already")
    assert everything_in(bench) == before


@sqlite_only
def test_a_backup_that_fails_verification_does_not_replace_a_sound_one(bench, file):
    run(bench.folder, "backup", file)
    sound = file.read_bytes()
    edit(bench.folder / "hullbook.sqlite", "UPDATE lot SET pigment_pct = '1'")
    assert refused(run(bench.folder, "backup", file), "table lot, row P1")
    assert file.read_bytes() == sound
    assert file.with_name(f"{file.name}.unverified").exists()


@sqlite_only
@pytest.mark.parametrize("name", ["hullbook.sqlite", "hullbook.sqlite-wal", "no folder/yard.backup"])
def test_a_backup_is_not_written_over_the_yard_or_where_it_cannot_be(bench, name):
    assert refused(run(bench.folder, "backup", bench.folder / name), "cannot be written")
    assert bench.faults() == []


def test_a_backup_into_a_folder_is_named_after_its_time_and_leaves_the_ledger_alone(bench, tmp_path):
    before, written = bench.all(Entry), answer(bench.folder, "backup", tmp_path)
    assert [str(path) for path in tmp_path.glob("hullbook-20*.backup")] == [written["file"]]
    assert bench.all(Entry) == before


@sqlite_only
def test_a_file_that_is_no_sound_backup_is_refused_and_leaves_no_yard(bench, file, tmp_path):
    run(bench.folder, "backup", file)
    whole, place = file.read_bytes(), tmp_path / "new"
    for content in (b"", b"hull,mould\n" * 200, whole[: len(whole) // 2], whole[:-4096] + b"\xff" * 4096):
        file.write_bytes(content)
        assert refused(run(place, "restore", file), "is not a Hullbook backup, or is damaged")
    assert refused(run(place, "restore", tmp_path / "absent"), "There is no file")
    for sql, words in [
        ("UPDATE alembic_version SET version_num = '9999'", "newer Hullbook"),
        ("DROP TRIGGER ledger_no_update; UPDATE ledger SET who = 'x' WHERE number = 2", "ledger entry 2"),
        ("DELETE FROM secret", "keys are missing"),
    ]:
        file.write_bytes(whole)
        edit(file, sql)
        assert refused(run(place, "restore", file), words)
        assert refused(run(place, "hulls"), "There is no yard")


@sqlite_only
@pytest.mark.damages_yard
def test_a_restore_works_out_again_what_is_derived_and_wrong(bench, file, tmp_path, open_bench):
    bench.mould("H1", temp_bow_c="270")
    edit(bench.folder / "hullbook.sqlite", "DELETE FROM finding; UPDATE hull_state SET status = 'ready'")
    assert [run(bench.folder, "backup", file).exit_code, run(tmp_path / "new", "restore", file).exit_code] == [0, 0]
    restored = open_bench(tmp_path / "new")
    assert (restored.status("H1"), restored.faults()) == ("held", [])


def test_the_days_work_says_when_the_last_backup_is_more_than_a_week_old(bench, visit):
    def message(**later):
        bench.yard.clock.now = NOW + timedelta(**later)
        with bench.yard.read() as tx:
            return [task.text.english for task in agenda(tx) if task.path == "/backups"]

    assert message(days=7) == []
    assert message(days=7, seconds=1) == ["This yard has never been backed up"]
    note_backup(bench.yard, NOW + timedelta(days=10))
    assert message(days=17) == []
    assert message(days=17, seconds=1) == ["The last backup is 7 days old"]
    bench.mould("H1")
    assert "The last backup is 7 days old" in visit(bench, "admin").text("/")


def test_the_backups_page_shows_the_commands_backup(bench, visit, file):
    admin = visit(bench, "admin")
    assert "never been backed up" in admin.text("/backups")
    run(bench.folder, "backup", file)
    assert "never been backed up" not in admin.text("/backups")

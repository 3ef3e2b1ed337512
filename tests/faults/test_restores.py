"""After a restore, hulls that the backup never knew still carry their numbers, and auditors still hold their seals."""

from contextlib import closing
from datetime import UTC, datetime

import pytest

from qms.admin.backups import back_up, restore
from qms.admin.restores import give_numbers, latest_restore
from qms.admin.yards import create_yard
from qms.core.errors import Refused
from qms.gate.agenda import agenda
from qms.register.numbering import next_number
from tests.support.cast import QA, Bench, Clock
from tests.support.commands import run
from tests.support.packs import Pack


@pytest.fixture(scope="module")
def backup(tmp_path_factory):
    folder = tmp_path_factory.mktemp("backed-up")
    with closing(create_yard(folder, "Test yard", "UTC", clock=Clock())) as yard:
        bench = Bench(yard, folder).set_up()
        bench.enter("moulds", mould="M2", type="R360")
        bench.mould("26/012A")
        back_up(yard, folder / "yard.backup")
    return folder / "yard.backup"


@pytest.fixture(scope="module")
def restored_folder(backup, tmp_path_factory):
    restore(backup, folder := tmp_path_factory.mktemp("restored"), QA, clock=Clock())
    return folder


@pytest.fixture
def restored(new_bench, restored_folder):
    return new_bench(restored_folder)


def proposed(bench):
    with bench.yard.read() as tx:
        return [next_number(tx, "M1"), next_number(tx, "M2")]


def waiting(bench):
    with bench.yard.read() as tx:
        return [task.text.english for task in agenda(tx) if "restore" in task.text.english]


def give(bench, **typed):
    with bench.yard.write(QA) as tx:
        give_numbers(tx, latest_restore(tx), typed, complete=True)


def test_a_script_gives_the_last_numbers_as_options(backup, new_place, open_bench):
    place = new_place()
    result = run(place, "restore", backup, "--last-number", "M1=26/011A")
    assert (result.exit_code, "26/012A is on record" in result.stderr) == (1, True)
    result = run(place, "restore", backup, "--last-number", "M1=26/015A", "--no-later-hulls")
    assert (result.exit_code, "not yet known" in result.stderr) == (0, False)
    bench = open_bench(place)
    assert proposed(bench) == ["26/016A", "M2-0001"]
    assert waiting(bench) == ["A restore lost the hulls of M1 up to 26/015A. Enter them again"]
    bench.mould("26/015A")
    assert waiting(bench) == bench.faults() == []


def test_a_script_is_asked_nothing_and_is_told_what_is_left_to_do(backup, new_place):
    result = run(new_place(), "restore", backup, "--last-number", "M2=3")
    assert result.exit_code == 0
    assert "A QA manager gives them" in result.stderr


def test_a_terminal_is_asked_for_each_mould_until_the_answers_can_be_true(backup, new_place, open_bench, monkeypatch):
    monkeypatch.setattr("cli.commands.restore._on_a_terminal", lambda: True)
    result = run(place := new_place(), "restore", backup, typed="none\n\n\n7\n")
    assert "has no digits" in result.stderr
    assert "Last number used by mould M1 [26/012A]" in result.stdout
    assert proposed(open_bench(place)) == ["26/013A", "M2-0008"]


def test_a_qa_manager_gives_the_numbers_from_the_days_work(restored, visit):
    qa = visit(restored, "qa")
    assert 'href="/backups/last-numbers"' in qa.text("/")
    refusal = qa.post("/backups/last-numbers", {"last-M1": "11"})
    assert (refusal.status_code, 'href="#f-last-M1"' in refusal.text) == (422, True)
    assert qa.post("/backups/last-numbers", {"last-M1": "20", "last-M2": ""}).status_code == 303
    assert 'href="/backups/last-numbers"' not in qa.text("/")
    assert "26/020A" in qa.text("/backups")
    assert 'value="26/021A"' in visit(restored, "builder").text("/log?mould=M1")
    assert restored.faults() == []


def test_entering_the_lost_hulls_again_does_not_bring_their_numbers_back(restored):
    give(restored, M1="26/015A")
    restored.mould("26/013A", moulded_at="2026-03-05 08:00")
    assert proposed(restored)[0] == "26/016A"
    restored.mould("26/030A", moulded_at="2026-03-06 08:00")
    assert proposed(restored)[0] == "26/031A"


def test_a_number_given_by_mistake_is_withdrawn_by_a_blank(restored):
    give(restored, M1="900", M2="3")
    restored.mould("M2-0004", mould="M2")
    give(restored, M1="", M2="M2-0003")
    assert (proposed(restored), restored.faults()) == (["26/013A", "M2-0005"], [])


def test_a_new_pattern_holds_until_a_hull_made_after_the_restore_has_another(restored):
    give(restored, M1="27/002A")
    assert proposed(restored)[0] == "27/003A"
    restored.yard.clock.now = restored.yard.clock.now.replace(day=20)
    restored.mould("B-100", moulded_at="2026-12-19 08:00")
    assert proposed(restored)[0] == "B-101"


def test_the_last_number_may_be_the_one_on_record_but_no_earlier_and_needs_its_mould(restored):
    give(restored, M1="12")
    with pytest.raises(Refused, match="26/011A cannot be the last"):
        give(restored, M1="11")
    with pytest.raises(Refused, match="“M9” is not on record"):
        give(restored, M9="1")


def test_a_later_seal_fails_and_says_that_a_restore_is_why(bench, new_place, open_bench, tmp_path):
    earlier, later, file, place = tmp_path / "earlier", tmp_path / "later", tmp_path / "yard.backup", new_place()
    run(bench.folder, "seal", "--out", earlier)
    run(bench.folder, "backup", file)
    for hull in ("H1", "H2"):
        bench.mould(hull)
    run(bench.folder, "seal", "--out", later)
    run(place, "restore", file)
    assert run(place, "verify", "--seal", earlier).exit_code == 0
    shorter, restored = run(place, "verify", "--seal", later), open_bench(place)
    restored.yard.clock.now = datetime.now(UTC)  # The commands wrote by the real clock.
    for hull in ("H1", "H2"):
        restored.mould(hull)
    grown, packed = run(place, "verify", "--seal", later), run(place, "verify", Pack(restored).path, "--seal", later)
    for result in (shorter, grown, packed):
        assert (result.exit_code, "a restore is why" in result.stderr) == (1, True)


def test_a_restore_does_not_explain_a_seal_made_after_it(restored, restored_folder, new_bench, tmp_path):
    restored.mould("H1")
    run(restored.folder, "seal", "--out", tmp_path / "seal")
    result = run(new_bench(restored_folder).folder, "verify", "--seal", tmp_path / "seal")
    assert (result.exit_code, "restore" in result.stderr) == (1, False)

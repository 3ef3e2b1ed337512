"""A yard that version 0.1.0 stored with open cases, each of which a later version handles in another way.

There, AGAIN was released and on no recall list, FIRST was held, and every other hull was ready.
"""

import lzma

import pytest
import sqlalchemy as sa

from qms.gate.agenda import agenda
from qms.storage.derived import HullState
from tests.frozen.freeze import FOLDER
from tests.support.databases import sqlite_only
from tests.support.deciding import act, correct, recalled

pytestmark = sqlite_only


@pytest.fixture
def old(open_bench, tmp_path):
    (tmp_path / "hullbook.sqlite").write_bytes(lzma.decompress((FOLDER / "0.1.0.open-cases.sqlite.xz").read_bytes()))
    return open_bench(tmp_path)


def test_only_the_hull_that_failed_again_after_its_repair_changes_status(old):
    unready = {row.key: row.status for row in old.all(HullState) if row.status != "ready"}
    assert (unready, recalled(old), old.faults()) == ({"AGAIN": "held", "FIRST": "held"}, {"AGAIN"}, [])


def test_a_concession_covers_its_value_and_no_worse_one(old):
    correct(old, "WARM", temp_bow_c="269")
    assert old.status("WARM") == "ready"
    correct(old, "WARM", temp_bow_c="271")
    assert old.status("WARM") == "held"


def test_a_lot_whose_failure_was_corrected_away_waits_for_review(old):
    old.mould("NEXT", lot="P2")
    assert old.status("NEXT") == "incomplete"
    old.accept()
    assert (old.status("NEXT"), old.status("FIRST")) == ("ready", "held")


def test_the_upper_limit_on_powder_is_asked_of_new_hulls_only(old):
    old.mould("NEW", powder_kg="1000", moulded_at="2026-12-15 08:00")
    assert (old.status("HEAVY"), old.findings("NEW")) == ("ready", {"moulding.powder": "fail"})


def test_an_old_failed_calibration_holds_unnamed_work_once_the_qa_manager_says_so(old):
    assert any("Decide whether to hold" in str(task.text) for task in act(old, agenda))
    old.enter("calibrations", instrument="X", calibrated_on="2026-06-01", holds_unnamed="yes")
    assert {"HEAVY", "T-1", "t-1"} <= old.held()


def test_twins_stay_apart(old):
    correct(old, "t-1", temp_bow_c="270")
    assert (old.status("T-1"), old.status("t-1")) == ("ready", "held")


def test_the_ledger_still_refuses_changes(old):
    with pytest.raises(sa.exc.DBAPIError), old.yard.engine.begin() as connection:
        connection.execute(sa.text("UPDATE ledger SET reason = 'other'"))

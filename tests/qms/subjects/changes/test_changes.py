from datetime import date

import pytest

from qms.core.errors import Forbidden, Refused
from qms.subjects.changes.records import DesignChange
from qms.subjects.changes.services import assess
from tests.support.cast import ADMIN, BUILDER
from tests.support.designs import add, build

CHANGE = {
    **{"change": "C1", "title": "A change", "type": "D", "raised_on": "2026-01-05", "alters": "electrical"},
    **{"lightship_kg": 1000, "added_kg": 0, "removed_kg": 0},
}
APPROVED = {"approved_on": "2026-03-01", "approval": "A-1"}


def assessed(bench, key):
    with bench.yard.read() as tx:
        return next(assess(tx, [tx.get_or_raise(DesignChange, key)]))[1]


def test_hulls_built_to_an_unapproved_change_are_held_under_one_nonconformity(bench):
    build(bench, {}, 2).enter("changes", CHANGE)
    assert (bench.held(), bench.findings("C1")["change.approval"]) == (set(), "missing")
    bench.enter("changes", change="C1", work_from="2026-03-02")
    add(bench, 3)
    bench.mould("M1-1")
    assert bench.held() == {"D-2", "D-3"}
    assert len(bench.nonconformities()) == 1
    assert bench.faults() == []


def test_approval_counts_from_its_own_day_and_the_checklist_blocks_until_closed(bench):
    dates = {"work_from": "2026-03-01", "work_until": "2026-03-02", "approved_on": "2026-03-02"}
    build(bench, {}, 3).enter("changes", CHANGE | APPROVED | dates)
    assert [bench.status(f"D-{n}") for n in (1, 2, 3)] == ["held", "incomplete", "ready"]
    bench.enter("change-items", change="C1", item="electrical", done_on="2026-03-02", reference="E-1")
    assert bench.status("D-2") == "ready"
    assert assessed(bench, "C1").checklist[0].late
    bench.void("change-items", "C1|electrical")
    assert bench.status("D-2") == "incomplete"
    assert bench.faults() == []


def test_a_conversion_touches_only_its_hull(bench):
    build(bench, {}, 2).enter("changes", CHANGE | {"hull": "D-1", "work_from": "2026-05-01"})
    assert bench.held() == {"D-1"}
    bench.void("changes", "C1")
    assert bench.findings("D-1") == {}
    assert bench.faults() == []


def test_a_new_method_is_reported_and_under_the_finnish_rules_approved(bench):
    method = {"alters": "method", "work_from": "2026-03-01", "added_kg": None, "removed_kg": None}
    build(bench, {}).enter("changes", CHANGE | method)
    assert (bench.findings("C1"), bench.status("D-1")) == ({"change.report": "missing"}, "incomplete")
    bench.enter("changes", change="C1", reported_on="2026-03-05")
    assert bench.status("D-1") == "ready"
    bench.enter("types", type="D", standards="fin")
    assert bench.findings("D-1")["change.approval"] == "fail"
    assert bench.faults() == []


def test_masses_add_up_until_an_inclining_test(bench):
    def change(number, added, **cells):
        return CHANGE | {"change": f"C{number}", "work_from": f"2026-0{number + 3}-01", "added_kg": added} | cells

    build(bench, {}).enter("changes", change(3, 5, hull="D-1"), change(2, 5, hull="D-1", removed_kg="4.99"))
    bench.enter("changes", change(1, 10, work_from="2026-02-01"))
    assert [assessed(bench, f"C{n}").inclining.needed for n in (1, 2, 3)] == [False, False, True]
    bench.enter("changes", change="C2", removed_kg=5, reason="Weighed")
    assert bench.findings("C2")["change.inclining"] == "missing"
    bench.enter("changes", change="C2", inclined_on="2026-05-20")
    assert "change.inclining" not in bench.findings("C2") | bench.findings("C3")
    assert bench.faults() == []


def test_a_blank_mass_leaves_the_question_open_for_later_changes_too(bench):
    build(bench, {}).enter("changes", CHANGE | {"added_kg": None}, CHANGE | {"change": "C2"})
    assert [bench.findings(key)["change.inclining"] for key in ("C1", "C2")] == ["missing", "missing"]


def test_a_lengthening_is_major_and_its_documents_have_their_days(bench):
    dates = {"work_from": "2026-04-01", "completion_on": "2027-02-12", "inclining_planned_on": "2027-02-08"}
    build(bench, {}).enter("changes", CHANGE | dates | {"alters": "length", "hull": "D-1"}, CHANGE | {"change": "C2"})
    found = assessed(bench, "C1")
    due = {item.code: item.due_on for item in found.checklist}
    assert (found.major, found.inclining.needed, assessed(bench, "C2").major) == (True, True, False)
    assert [due[code] for code in ("sections", "preliminary", "procedure", "bulkheads")] == [
        *(date(2026, 4, 1), date(2027, 1, 1), date(2027, 2, 1), None)
    ]
    assert "dispensation" not in due


def test_what_cannot_be_true_of_a_change_is_refused(bench):
    build(bench, {}).enter("changes", CHANGE)
    item = {"change": "C1", "item": "electrical", "done_on": "2026-03-01"}
    with pytest.raises(Refused, match="D-1 is of the type D"):
        bench.enter("changes", CHANGE | {"change": "C2", "type": "R360", "hull": "D-1"})
    with pytest.raises(Refused, match="Name or attach"):
        bench.enter("change-items", item | {"waived": "n/a"})
    with pytest.raises(Refused, match="is not one of"):
        bench.enter("change-items", item | {"item": "sails", "reference": "S-1"})
    for done in ({"inclined_on": "2026-03-01"}, {"work_until": "2026-03-01"}, {"completion_on": "2026-01-05"}):
        with pytest.raises(Refused, match="the work has begun"):
            bench.enter("changes", CHANGE | done)
    with pytest.raises(Forbidden):
        bench.enter("changes", {"change": "C1"} | APPROVED, by=BUILDER)


def test_a_conversion_counts_every_change_that_its_hull_was_built_to(bench):
    own = CHANGE | {"change": "C2", "hull": "D-1", "work_from": "2026-01-20", "added_kg": 10}
    build(bench, {}).enter("changes", own)
    bench.enter("changes", CHANGE | {"work_from": "2026-02-01", "added_kg": 10})
    assert (bench.findings("C2")["change.inclining"], bench.faults()) == ("missing", [])


def test_a_greater_depth_has_the_checks_that_dnv_names_for_it(bench):
    build(bench, {}).enter("changes", CHANGE | {"alters": "depth"})
    assert {"bulkheads", "hatches", "tanks", "panels", "ice"} <= {i.code for i in assessed(bench, "C1").checklist}


@pytest.mark.parametrize("narrowed", [{"work_until": "2026-03-01"}, {"hull": "D-1"}])
def test_hulls_that_an_administrator_takes_out_of_a_change_wait_for_a_review(bench, narrowed):
    build(bench, {}, 2).enter("changes", CHANGE | APPROVED | {"work_from": "2026-03-01"})
    bench.enter("changes", {"change": "C1"} | narrowed, by=ADMIN)
    assert bench.status("D-2") == "incomplete"
    bench.accept()
    assert bench.status("D-2") == "ready"

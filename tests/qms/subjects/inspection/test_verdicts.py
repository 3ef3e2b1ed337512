import pytest
import sqlalchemy as sa

from qms.core.errors import Forbidden, Refused
from qms.gate.decisions import Ruling, dispose, reinspect
from qms.subjects.inspection import services
from qms.subjects.inspection.records import Examination
from qms.subjects.inspection.services import free
from tests.support.cast import BUILDER
from tests.support.inspectors import (
    ITEMS,
    MANUFACTURE,
    PAPERS,
    build,
    do,
    examine,
    form,
    gaps,
    inspect,
    progress,
    refused,
    under_3a,
)

UNVERIFIED = {"inspection.verification": "missing"}


def undrawn(lot):
    return next(hull for n in range(1, lot.size + 1) if (hull := f"H-{n}") not in lot.drawn)


def test_only_scheme_3a_needs_verification_and_own_inspection_gives_it(bench):
    build(bench, 1)
    assert bench.status("H-1") == "ready"
    under_3a(bench)
    assert (gaps(bench, "H-1"), bench.status("H-1")) == (UNVERIFIED, "incomplete")
    examine(bench, "H-1", ITEMS[:-1])
    assert "Section 5" in bench.message("H-1", "inspection.verification")
    last = examine(bench, "H-1", ITEMS[-1:])
    assert gaps(bench, "H-1") == {}
    bench.void("examinations", last.key)
    assert (gaps(bench, "H-1"), bench.faults()) == (UNVERIFIED, [])


def test_a_lot_verifies_all_its_hulls_only_once_the_whole_sample_is_inspected(bench):
    lot = inspect(bench, form(under_3a(bench), 15), leave=1)
    assert gaps(bench, undrawn(lot)) == UNVERIFIED
    assert {bench.status(f"H-{n}") for n in range(1, 16)} == {"incomplete"}
    inspect(bench, lot)
    assert all(gaps(bench, f"H-{n}") == {} for n in range(1, 16))
    assert bench.faults() == []


def test_a_lot_does_not_verify_a_hull_that_turns_out_to_be_another_type(bench):
    hull = undrawn(inspect(bench, form(under_3a(bench), 14)))
    bench.enter("types", type="X", process="rotomoulded", scheme="3A")
    bench.enter("moulds", mould="M2", type="X")
    bench.enter("mouldings", hull=hull, mould="M2", reason="Wrong mould")
    assert (gaps(bench, hull), bench.faults()) == (UNVERIFIED, [])


def test_under_3a_a_laxer_plan_counts_only_with_the_societys_agreement(bench):
    bench.enter("inspection-schemes", type="R360", aql="6.5")
    hull = undrawn(inspect(bench, form(bench, 3)))
    assert gaps(under_3a(bench), hull) == UNVERIFIED
    with pytest.raises(Refused, match="agreement"):
        form(bench, 3)
    bench.enter("inspection-schemes", type="R360", agreement="Letter 12")
    inspect(bench, form(bench, 3))
    assert [gaps(bench, f"H-{n}") for n in (4, 5, 6)] == [{}, {}, {}]
    assert (gaps(bench, hull), bench.faults()) == (UNVERIFIED, [])


def test_a_nonconforming_hull_fails_though_its_lot_is_accepted(bench):
    bench.enter("inspection-schemes", type="R360", aql="10", agreement="Letter 12")
    lot = form(under_3a(bench), 6)
    inspect(bench, lot, lot.drawn[:1])
    assert progress(bench, lot).outcome == "accepted"
    assert (bench.held(), gaps(bench, lot.drawn[0])) == ({lot.drawn[0]}, {"inspection.hull": "fail"})
    assert bench.faults() == []


def test_one_more_than_ac_refuses_and_freeing_covers_the_first_hull_too(bench):
    bench.enter("inspection-schemes", type="R360", aql="10")
    lot = inspect(bench, form(bench, 2), ["H-1"], leave=1)
    assert bench.held() == {"H-1"}
    inspect(bench, lot, ["H-2"])
    assert bench.held() == {"H-1", "H-2"}
    examine(bench, "H-1")
    do(bench, free, lot.key, ["H-1"], "Put right")
    assert (bench.held(), bench.faults()) == ({"H-2"}, [])


def test_a_refusal_opens_one_nonconformity_and_holds_hulls_that_were_not_drawn(bench):
    lot = refused(bench, 15)
    assert len(bench.held()) == 15
    assert [(row.subject_kind, row.subject) for row in bench.nonconformities()] == [("inspections", lot.key)]
    assert bench.faults() == []


def test_no_disposition_frees_a_hull_that_was_not_examined_again_on_every_item(bench):
    refused(bench)
    (number,) = (row.key for row in bench.nonconformities())
    do(bench, dispose, number, Ruling("rework", "Trim it", ["H-1"]))
    passed = {"inspected_on": "2026-12-15", "passed": True, "found": "Fine"}
    examine(bench, "H-1", ITEMS[1:])
    with pytest.raises(Refused, match="examine it again on “Section 1"):
        do(bench, reinspect, number, "H-1", passed)
    examine(bench, "H-1", ITEMS[:1])
    assert bench.status("H-1") == "held"
    do(bench, reinspect, number, "H-1", passed)
    assert (bench.status("H-1"), bench.held(), bench.faults()) == ("ready", {"H-2"}, [])


def test_the_short_way_frees_only_hulls_that_conform_and_only_for_a_qa_manager(bench):
    lot = refused(under_3a(bench), 3)
    examine(bench, "H-1")
    examine(bench, "H-2", conforms=False)
    for hull in ("H-2", "H-3"):
        with pytest.raises(Refused, match=hull):
            do(bench, free, lot.key, ["H-1", hull], "Put right")
    with pytest.raises(Forbidden):
        do(bench, free, lot.key, ["H-1"], "Put right", by=BUILDER)
    examine(bench, "H-2")
    do(bench, free, lot.key, ["H-1", "H-2"], "Put right")
    assert (bench.held(), gaps(bench, "H-1"), gaps(bench, "H-2"), bench.faults()) == ({"H-3"}, {}, {}, [])


def test_freeing_takes_no_query_for_each_hull(bench):
    lot, hulls, asked = refused(bench, 8), [f"H-{n}" for n in range(1, 9)], []
    for hull in hulls:
        examine(bench, hull)
    do(bench, free, lot.key, hulls[:1], "Put right")
    sa.event.listen(bench.yard.engine, "before_cursor_execute", lambda *details: asked.append(details[2]))
    do(bench, free, lot.key, hulls[1:2], "Put right")
    few = len(asked)
    do(bench, free, lot.key, hulls[2:7], "Put right")
    assert len(asked) - few < few + 3
    assert (bench.held(), bench.faults()) == ({"H-8"}, [])


def test_the_society_may_spare_only_items_that_the_sample_accepted(bench):
    lot = inspect(bench, form(under_3a(bench), 2), ["H-1"], leave=1)
    with pytest.raises(Refused, match="cannot be left out"):
        do(bench, services.name_items, lot.key, [MANUFACTURE], "Letter 7")
    inspect(bench, lot)
    for items, letter, why in (([PAPERS], "Letter 7", "cannot be left out"), ([MANUFACTURE], "n/a", "Say where")):
        with pytest.raises(Refused, match=why):
            do(bench, services.name_items, lot.key, items, letter)
    examine(bench, "H-2", [MANUFACTURE])
    assert gaps(bench, "H-2") == {"inspection.hull": "missing"}
    do(bench, services.name_items, lot.key, [MANUFACTURE], "Letter 7")
    do(bench, free, lot.key, ["H-2"], "Put right")
    assert (gaps(bench, "H-2"), bench.held(), bench.faults()) == ({}, {"H-1"}, [])


def test_voiding_a_wrong_tick_keeps_the_draw_and_the_holds(bench):
    lot = refused(bench)
    bench.void("examinations", next(row.key for row in bench.all(Examination) if row.nonconforming))
    assert list(progress(bench, lot).to_sample) == lot.drawn[:1]
    inspect(bench, lot)
    assert (progress(bench, lot).outcome, bench.held(), bench.faults()) == ("accepted", {"H-1", "H-2"}, [])


def test_the_sample_stands_once_a_hull_is_examined_again(bench):
    lot = inspect(bench, form(bench, 2), ["H-1"], leave=1)
    examine(bench, "H-1")
    assert progress(bench, lot).to_sample == {}
    with pytest.raises(Refused, match="sample stands"):
        bench.void("examinations", "EX-0001")

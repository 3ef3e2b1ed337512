from datetime import date

import pytest

from qms.core.errors import Forbidden, Refused
from qms.subjects.inspection import services
from qms.subjects.inspection.records import Examination
from sampling import draw
from tests.support.cast import AUDITOR, BUILDER
from tests.support.inspectors import (
    ITEMS,
    MATERIAL,
    PAPERS,
    build,
    do,
    examine,
    form,
    gaps,
    inspect,
    progress,
    under_3a,
)


@pytest.mark.parametrize(("size", "words"), [(60, "Inspect 13 of these 60 hulls"), (9, "Inspect all 9 hulls")])
def test_the_plan_and_a_repeatable_draw_are_on_record_before_any_result(bench, size, words):
    lot = form(bench, size)
    assert lot.plan == f"{words}; accept with 0 nonconforming, refuse with 1"
    assert lot.drawn == draw([f"H-{n}" for n in range(1, size + 1)], 13, lot.seed)
    assert (bench.all(Examination), bench.status("H-1"), bench.faults()) == ([], "incomplete", [])


def test_ranges_include_both_ends_and_count_as_people_do(bench):
    for number, when in ((9, "03-03 23:59"), (10, "03-04 00:00"), (11, "03-04 23:59"), (100, "03-05 00:00")):
        bench.mould(f"H-{number}", moulded_at=f"2026-{when}")
    with bench.yard.read() as tx:
        assert services.candidates(tx, "R360", date(2026, 3, 4), date(2026, 3, 4)) == ["H-10", "H-11"]
        assert services.candidates(tx, "R360", first="H-9", last="H-11") == ["H-9", "H-10", "H-11"]


def test_a_lot_has_at_least_two_hulls_and_none_that_was_screened(bench):
    hulls = build(bench, 2)
    with pytest.raises(Refused, match="at least 2"):
        do(bench, services.form_of_hulls, "R360", hulls[:1])
    examine(bench, "H-2")
    with pytest.raises(Refused, match="H-2"):
        do(bench, services.form_of_hulls, "R360", hulls)


def test_nothing_gives_a_second_draw(bench):
    lot = form(under_3a(bench), 2)
    with pytest.raises(Forbidden):
        bench.void("inspections", lot.key)
    with pytest.raises(Forbidden):
        bench.void("inspection-members", "H-1")
    with pytest.raises(Refused, match="still named"):
        bench.void("mouldings", "H-1")
    do(bench, services.abandon, lot.key, "H-2 is on a lorry")
    with pytest.raises(Refused, match="in no lot"):
        do(bench, services.form_of_hulls, "R360", ["H-1", "H-2"])
    examine(bench, "H-1")
    assert (gaps(bench, "H-1"), gaps(bench, "H-2")) == ({}, {"inspection.verification": "missing"})
    assert bench.faults() == []


def test_a_lot_that_is_going_badly_cannot_be_abandoned(bench):
    bench.enter("inspection-schemes", type="R360", aql="10")
    lot = inspect(bench, form(bench, 3), ["H-1"], leave=1)
    with pytest.raises(Refused, match="nothing nonconforming"):
        do(bench, services.abandon, lot.key, "Rather not")


@pytest.mark.parametrize("kind", ["inspections", "inspection-members", "examinations", "switching-decisions"])
def test_no_form_file_or_program_writes_a_draw_or_a_result(bench, kind):
    with pytest.raises(Forbidden):
        bench.enter(kind, hull="H-1")


def test_a_qa_manager_forms_and_an_auditor_does_not_tick(bench):
    with pytest.raises(Forbidden):
        do(bench, services.form_of_hulls, "R360", build(bench, 2), by=BUILDER)
    with pytest.raises(Forbidden):
        do(bench, services.examine, "H-1", {PAPERS: True}, by=AUDITOR)


def test_only_a_drawn_hull_is_ticked_and_its_first_result_stands(bench):
    lot = form(bench, 14)
    (spare,) = {f"H-{n}" for n in range(1, 15)} - set(lot.drawn)
    with pytest.raises(Refused, match="not drawn"):
        do(bench, services.tick_sample, lot.key, spare, {PAPERS: True})
    with pytest.raises(Refused, match="sample comes first"):
        examine(bench, lot.drawn[0])
    with pytest.raises(Refused, match="Say what"):
        do(bench, services.tick_sample, lot.key, lot.drawn[0], {PAPERS: False})
    do(bench, services.tick_sample, lot.key, lot.drawn[0], {PAPERS: False}, "No plate")
    with pytest.raises(Refused, match="Already ticked"):
        do(bench, services.tick_sample, lot.key, lot.drawn[0], {PAPERS: True})
    assert progress(bench, lot).to_sample[lot.drawn[0]] == list(ITEMS[1:])


def test_a_refused_delivery_holds_its_hulls_now_and_later(bench):
    bench.mould("A")
    lot = do(bench, services.form_of_delivery, "P1", 40)
    assert (lot.plan.partition(";")[0], bench.status("A")) == ("Inspect 13 of these 40 units", "incomplete")
    inspect(bench, lot, lot.drawn[:1], MATERIAL)
    bench.mould("B")
    assert (bench.held(), len(bench.nonconformities())) == ({"A", "B"}, 1)
    with pytest.raises(Refused, match="already drawn"):
        do(bench, services.form_of_delivery, "P1", 41)
    assert bench.faults() == []


def test_an_accepted_delivery_leaves_its_hulls_ready(bench):
    bench.mould("A")
    inspect(bench, do(bench, services.form_of_delivery, "P1", 2))
    assert (bench.status("A"), bench.faults()) == ("ready", [])

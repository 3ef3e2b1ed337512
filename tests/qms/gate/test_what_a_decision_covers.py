"""A decision covers the evidence that the QA manager saw, and evidence reaches every hull that rests on it."""

import pytest

from qms.admin.rejudging import rejudge
from qms.core.errors import Refused
from qms.core.text import Text
from qms.gate.agenda import agenda
from qms.gate.nonconformities import close_as_clerical
from qms.storage.derived import Finding, HullState
from qms.storage.kinds import kinds
from qms.storage.row_changes import Draft
from qms.storage.settings import Requirement
from qms.subjects.moulding import rules
from tests.support import welding
from tests.support.cast import BUILDER, LOT, MATERIAL, MOULDING, QA, QA_TOKEN, RECIPE, TYPE, cutup
from tests.support.deciding import (
    act,
    concede,
    correct,
    decide,
    finish,
    inspect,
    open_numbers,
    recalled,
    release,
    spoil_lot,
)
from tests.support.designs import FERRY, SEA_TRIAL, SKIFF, STABILITY, SWAMP, add, build
from tests.support.laminated import GRADES, LAYUP, LOTS, hull, laminate, readings, specimens
from tests.support.visitors import hidden


@pytest.fixture
def shop(empty):
    return welding.set_up(empty)


def welded(shop, number, **changes):
    welding.weld(shop, f"{number}-1", hull=number, **changes)
    welding.sign(shop, number)


@pytest.mark.parametrize(
    ("value", "status"), [("269", "ready"), ("256.2", "ready"), ("270.1", "held"), ("246", "held")]
)
def test_a_changed_value_is_covered_only_on_the_same_side_and_no_further_out(bench, value, status):
    bench.mould("H1", temp_bow_c="270")
    concede(bench, "H1")
    correct(bench, "H1", temp_bow_c=value)
    assert bench.status("H1") == status


@pytest.mark.parametrize(("value", "status"), [("241", "ready"), ("239.9", "held")])
def test_the_same_holds_below_a_lower_limit(bench, value, status):
    bench.mould("H1", temp_bow_c="240")
    concede(bench, "H1")
    correct(bench, "H1", temp_bow_c=value)
    assert bench.status("H1") == status


@pytest.mark.parametrize(("target", "status"), [("252", "ready"), ("251", "held")])
def test_a_decision_survives_an_easier_limit_but_not_a_tighter_one(bench, target, status):
    bench.mould("H1", temp_bow_c="270")
    concede(bench, "H1")
    bench.enter("recipes", recipe="R360-A", temp_bow_c=target, reason="Mistyped")
    assert bench.status("H1") == status


def test_a_decision_on_one_fault_does_not_cover_another_in_the_same_check(bench):
    bench.mould("H1", surface_ok="no")
    concede(bench, "H1")
    correct(bench, "H1", surface_ok="yes", joints_tight="no")
    assert bench.status("H1") == "held"


def test_a_record_that_is_voided_and_entered_again_is_not_covered(bench):
    bench.mould("H1", temp_bow_c="270")
    concede(bench, "H1")
    bench.void("mouldings", "H1")
    bench.enter("mouldings", MOULDING | {"hull": "H1", "temp_bow_c": "270"}, reason="It was there after all")
    assert (bench.status("H1"), bench.faults()) == ("held", [])


def test_rewording_every_label_changes_no_status(demo, monkeypatch):
    before, on_recall = {state.key: state.status for state in demo.all(HullState)}, recalled(demo)
    seen_before, create = {row.said[0] for row in demo.all(Finding)}, Text.__init__
    monkeypatch.setattr(
        Text, "__init__", lambda text, template, /, **values: create(text, f"{template} anew", **values)
    )
    for label in (
        rules.POWDER,
        *rules.TIMES.values(),
        *(s.label for k in kinds().values() for s in k.specs.values()),
    ):
        monkeypatch.setattr(label, "template", f"Reworded {label.template}")
    act(demo, rejudge)
    assert seen_before.isdisjoint(row.said[0] for row in demo.all(Finding))
    assert ({state.key: state.status for state in demo.all(HullState)}, recalled(demo)) == (before, on_recall)


def test_a_released_hull_that_fails_its_trial_again_in_the_same_way_is_recalled(bench):
    build(bench, SKIFF).enter("swamp-tests", SWAMP | {"hull": "D-1"})
    trial = SEA_TRIAL | {"hull": "D-1"}
    bench.enter("sea-trials", trial | {"tested_on": "2026-04-01", "stops": "no"})
    decide(bench, "repair", "D-1")
    bench.enter("sea-trials", trial | {"tested_on": "2026-04-10"})
    inspect(bench, "D-1", "yes")
    finish(bench)
    release(bench, "D-1")
    bench.enter("sea-trials", trial | {"tested_on": "2026-12-15", "stops": "no"}, by=BUILDER)
    assert recalled(bench) == {"D-1"}


def test_a_surface_found_flawed_again_on_the_same_day_is_not_covered(shop):
    welded(shop, "H1")
    welding.sign(shop, "H1", False)
    decide(shop, "rework", "H1")
    inspect(shop, "H1", "yes")
    assert shop.status("H1") == "ready"
    welding.sign(shop, "H1", False)
    assert shop.status("H1") == "held"


def test_a_concession_for_one_cold_reading_does_not_cover_a_later_one(empty):
    laminate(empty, climate=[row | {"temperature_c": "18.5"} for row in readings()])
    cold = {"workshop": "Shop", "temperature_c": "17", "humidity_pct": "60"}
    empty.enter("climate", cold | {"read_at": "2026-03-04 13:00"})
    concede(empty, "L1")
    release(empty, "L1")
    empty.enter("climate", cold | {"read_at": "2026-03-05 14:00", "temperature_c": "19"}, by=BUILDER)
    assert recalled(empty) == set()
    empty.enter("climate", cold | {"read_at": "2026-03-05 13:00", "temperature_c": "17.5"}, by=BUILDER)
    assert recalled(empty) == {"L1"}


def test_a_hull_conceded_as_the_202nd_stays_covered_as_the_201st(bench):
    bench.enter("moulds", mould="M1", hulls_since_cutup=199)
    for day in (1, 2, 3):
        bench.mould(f"H{day}", moulded_at=f"2026-03-0{day} 08:00")
    concede(bench, "H2", "H3")
    release(bench, "H3")
    bench.void("mouldings", "H1", by=QA_TOKEN)
    assert (bench.status("H3"), recalled(bench)) == ("released", set())


@pytest.mark.parametrize(
    ("repeat", "status"), [({"place": "Harbour"}, "held"), ({"manoeuvres": "yes"}, "held"), ({"stops": "yes"}, "ready")]
)
def test_only_a_repeat_that_passes_the_same_part_answers_a_failed_trial(bench, repeat, status):
    bench.mould("H1")
    failed = {"hull": "H1", "tested_on": "2026-04-01", "stops": "no"}
    bench.enter("sea-trials", failed, {"hull": "H1", "tested_on": "2026-04-02"} | repeat, by=BUILDER)
    assert bench.status("H1") == status


def test_an_unfinished_repeat_hides_no_failed_tank_or_swamp_test(bench):
    bench.mould("H1")
    bench.mould("H2")
    days = [{"tested_on": "2026-04-01"}, {"tested_on": "2026-04-02"}]
    bench.enter(
        "tank-tests", {"hull": "H1", "tank": "bow", "tight": "no"} | days[0], {"hull": "H1", "tank": "bow"} | days[1]
    )
    bench.enter(
        "swamp-tests",
        SWAMP | {"hull": "H2", "aft_port_deg": 60} | days[0],
        {"hull": "H2", "weights": "steel"} | days[1],
    )
    assert (bench.held(), bench.faults()) == ({"H1", "H2"}, [])


@pytest.mark.parametrize(("bottom", "status"), [("6.99", "incomplete"), ("7.0", "ready")])
def test_an_unfinished_cutup_that_is_too_thin_so_far_stops_its_run(bench, bottom, status):
    bench.mould("H1")
    bench.mould("H2")
    bench.enter("cutups", *cutup("H2", bottom=bottom)[1:], by=BUILDER)
    assert (bench.status("H1"), bench.faults()) == (status, [])


@pytest.mark.parametrize(
    ("tested_on", "by", "on_recall"),
    [("2026-06-01", QA, {"L1"}), ("2026-05-31", QA, set()), ("2026-05-31", BUILDER, {"L1"})],
)
def test_a_history_hull_is_recalled_for_a_failed_test_unless_it_is_brought_in_as_history(
    empty, tested_on, by, on_recall
):
    laminate(empty).enter("settings", yard="yard", start_date="2026-06-01")
    empty.enter("departures", hull="L1", left_on="2026-05-01")
    empty.enter("laminate-tests", *specimens(values={"tensile_strength_mpa": [40] * 5}, tested_on=tested_on), by=by)
    assert recalled(empty) == on_recall


def test_a_certificate_must_cover_each_day_of_work_and_not_just_the_typed_one(shop):
    shop.enter("types", type="W700", scheme="3B")
    valid = {"issued_on": "2025-01-01", "valid_until": "2028-01-01"}
    approval = {"certificate": "TA", "kind": "type-approval", "types": "W700", "withdrawn_on": "2026-03-01"}
    shop.enter("certificates", approval | valid, {"certificate": "QS", "kind": "quality-system"} | valid)
    welded(shop, "H1", welded_at="2026-02-28 09:00")
    welded(shop, "H2", welded_at="2026-03-01 09:00")
    assert (shop.status("H1"), shop.findings("H2"), shop.faults()) == ("ready", {"certificate.cover": "fail"}, [])


def test_a_change_reaches_a_hull_that_was_begun_before_it_and_welded_after(shop):
    welded(shop, "H1")
    shop.enter(
        "changes", title="Lower deck", type="W700", raised_on="2026-04-01", alters="structure", work_from="2026-04-13"
    )
    assert (shop.findings("H1"), shop.findings("H2")) == ({"change.approval": "fail"}, {"weld.record": "missing"})


@pytest.mark.parametrize(("tested_on", "status"), [("2026-03-03", "incomplete"), ("2026-03-04", "ready")])
def test_specimens_that_are_older_than_the_layup_pass_nothing(empty, tested_on, status):
    laminate(empty, hulls=[hull("L1", "2026-02-15")], layups=[LAYUP], laminate_tests=specimens(tested_on=tested_on))
    assert empty.status("L1") == status


def test_a_trial_that_is_older_than_the_first_weld_passes_nothing(shop):
    welded(shop, "H1")
    shop.enter("sea-trials", hull="H1", tested_on="2026-04-12", stops="yes")
    assert shop.findings("H1") == {"delivery.sea-trial": "missing"}


def test_a_type_and_a_mould_with_one_code_share_no_count(shop):
    shop.enter("types", TYPE)
    for kind, row in {
        "moulds": {"mould": "W700", "type": "R360"},
        "recipes": RECIPE,
        "materials": MATERIAL,
        "lots": LOT,
    }.items():
        shop.enter(kind, row)
    shop.mould("A", mould="W700", moulded_at="2026-01-04 08:00")
    shop.enter("cutups", *cutup("A", bottom="5"))
    shop.enter("cutups", *cutup("H1", bottom="16", side="13"))
    shop.mould("B", mould="W700")
    assert (shop.held(), shop.faults()) == ({"B"}, [])


def test_a_mistapped_signoff_is_voided_and_closed_as_an_entry_error(shop, visit):
    welded(shop, "H1")
    welding.sign(shop, "H1", False)
    qa, void = visit(shop, "qa"), "/records/weld-signoffs/WS-0002/void"
    assert void in qa.text("/records/weld-signoffs/WS-0002")
    asked = qa.post(void, reason="Mistapped").text
    assert qa.post(void, reason="Mistapped", confirmed=hidden(asked, "confirmed")).status_code == 303
    act(shop, close_as_clerical, open_numbers(shop), "entry-error", "Mistapped")
    assert shop.status("H1") == "ready"


@pytest.fixture
def scales(bench):
    bench.enter("instruments", *({"instrument": name, "kind": "scale"} for name in ("BAD", "GOOD")))
    bench.enter("instruments", instrument="OVEN", kind="oven-sensor")
    good = {"calibrated_on": "2026-02-01", "valid_until": "2027-01-01", "found_ok": "yes"}
    bench.enter("calibrations", *(good | {"instrument": name} for name in ("BAD", "GOOD", "OVEN")))
    return bench


def found_out(bench, **cells):
    bench.enter(
        "calibrations", instrument="BAD", calibrated_on="2026-03-10", valid_until="2027-01-01", found_ok="no", **cells
    )


def test_a_record_that_names_no_scale_is_held_when_any_scale_is_found_out_of_tolerance(scales):
    scales.mould("BEFORE", moulded_at="2026-01-31 08:00")
    for name, instruments in {"NONE": None, "OVEN-ONLY": "OVEN", "NAMED": "GOOD"}.items():
        scales.mould(name, instruments=instruments)
    found_out(scales)
    scales.mould("AFTER", moulded_at="2026-03-11 08:00")
    assert (scales.held(), len(open_numbers(scales)), scales.faults()) == ({"NONE", "OVEN-ONLY", "AFTER"}, 1, [])


@pytest.mark.parametrize(
    ("service", "held"),
    [
        ({"in_service_from": "2026-03-05"}, {"H5", "H11"}),
        ({"retired": "yes"}, {"H4", "H5"}),
        ({"retired_on": "2026-03-04"}, {"H4"}),
    ],
)
def test_an_instrument_is_suspected_only_while_it_was_in_service(scales, service, held):
    scales.enter("instruments", instrument="BAD", **service)
    found_out(scales)
    for day in (4, 5, 11):
        scales.mould(f"H{day}", moulded_at=f"2026-03-{day:02} 08:00")
    assert (scales.held(), scales.faults()) == (held, [])


def test_a_failed_calibration_from_before_the_upgrade_gives_a_task_in_place_of_a_hold(scales):
    found_out(scales, adjusted="yes")
    act(scales, lambda tx: tx.put(Requirement, requirement="unnamed-instruments", applies_from="2026-12-15"))
    scales.mould("H1")

    def asked():
        return sum("names no instrument" in task.text.english for task in act(scales, agenda))

    assert (scales.status("H1"), asked()) == ("ready", 1)
    scales.enter("calibrations", instrument="BAD", calibrated_on="2026-03-10", holds_unnamed="yes")
    assert (scales.status("H1"), asked(), scales.faults()) == ("held", 0, [])


def test_a_concession_on_a_lot_does_not_cover_a_worse_value(bench):
    spoil_lot(bench)
    concede(bench, scope="subject")
    bench.mould("H1")
    spoil_lot(bench, density="0.948")
    assert bench.status("H1") == "ready"
    spoil_lot(bench, density="0.950")
    with pytest.raises(Refused, match="still stands"):
        decide(bench, "entry-error", "H1", by=QA)


def test_a_repair_stops_covering_a_failed_trial_when_its_repeat_is_voided(bench):
    bench.mould("H1")
    bench.enter("sea-trials", hull="H1", tested_on="2026-04-01", stops="no")
    decide(bench, "repair", "H1")
    (repeat,) = bench.enter("sea-trials", hull="H1", tested_on="2026-04-10", stops="yes").keys
    inspect(bench, "H1", "yes")
    release(bench, "H1")
    bench.void("sea-trials", repeat)
    assert (bench.status("H1"), recalled(bench), bench.faults()) == ("held", {"H1"}, [])


@pytest.mark.parametrize("standards", ["own", None])
def test_a_failed_swamp_test_that_nobody_asked_for_reaches_the_whole_type(bench, standards):
    bench.enter("types", type="R360", standards=standards)
    for number in ("H1", "H2"):
        bench.mould(number)
    release(bench, "H1")
    bench.enter("swamp-tests", SWAMP | {"hull": "H2", "fore_port_deg": "80"})
    bench.mould("H3")
    assert (bench.held(), recalled(bench), bench.faults()) == ({"H1", "H2", "H3"}, {"H1"}, [])


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"structural": "yes"}, "held"),
        ({"location": "Keel seam"}, "held"),
        ({"location": "LOCKER LID"}, "ready"),
        ({"gas_c": "276"}, "ready"),
    ],
)
@pytest.mark.parametrize("fault", [{"tight": "no"}, {"welder": "W-99"}])
def test_a_decision_on_a_weld_depends_on_where_the_weld_is(shop, fault, change, status):
    welded(shop, "H1", structural="no", location="Locker lid", **fault)
    concede(shop, "H1")
    shop.enter("welds", {"weld": "H1-1"} | change, reason="Mistyped", by=BUILDER)
    assert shop.status("H1") == status


@pytest.mark.parametrize("instruments", ["BAD", None])
@pytest.mark.parametrize("day", ["2026-03-04", "2026-03-11"])
def test_a_decision_on_an_instrument_depends_on_the_deviation_that_was_found(scales, day, instruments):
    scales.mould("H1", moulded_at=f"{day} 08:00", instruments=instruments)
    found_out(scales, deviation="0.1 kg")
    concede(scales, "H1")
    release(scales, "H1")
    found_out(scales, deviation="12 kg", reason="Misread")
    assert recalled(scales) == {"H1"}


@pytest.mark.parametrize(
    ("seen", "change", "erased", "status"),
    [
        ({"used_2_kg": "2"}, {"used_2_kg": "1"}, (), "ready"),
        ({"used_2_kg": "2"}, {"used_2_kg": "3"}, (), "held"),
        ({"used_2_kg": "2"}, {}, ("used_2_kg",), "held"),
        ({}, {"resin_lot": "UP2"}, ("lot_2",), "held"),
        ({}, {"hardener_pct": "1.6"}, (), "ready"),
    ],
)
@pytest.mark.parametrize(("grade", "lot"), [({}, {"barcol": "20"}), ({"elongation_pct": "0.1"}, {})])
def test_a_decision_on_a_little_failed_resin_does_not_cover_more(empty, grade, lot, seen, change, erased, status):
    materials = [*GRADES.values(), GRADES["resin"] | {"material": "OTHER"} | grade]
    lots = [*LOTS.values(), LOTS["resin"] | {"lot": "UP2", "material": "OTHER"} | lot]
    laminate(empty, materials=materials, lots=lots, layups=[LAYUP | {"resin_kg": None, "lot_2": "UP2"} | seen])
    concede(empty, "L1")
    assert empty.status("L1") == "ready"
    with empty.write(BUILDER) as tx:
        tx.enter([Draft(kinds()["layups"], {"hull": "L1"} | change, reason="Mistyped", erase=erased)])
    assert empty.status("L1") == status


@pytest.mark.parametrize(
    ("kind", "test", "design"),
    [
        ("swamp-tests", SWAMP, SKIFF | {"length_m": "5", "bottom_mm": 13, "side_mm": 10}),
        ("stability-tests", STABILITY | {"standard": "fin", "righting_deg": 90}, FERRY | {"standards": "own"}),
    ],
)
def test_every_no_fails_a_test_afloat_until_a_repeat_says_yes(bench, kind, test, design):
    def failing():
        return {row.subject for row in bench.all(Finding) if row.subject_kind == kind and row.verdict == "fail"}

    test = test | {"hull": "D-1"} | dict.fromkeys(test.keys() & {"stability_kg", "load_kg", "flooded_load_kg"}, 900)
    build(bench, design).enter(kind, test)
    answers = [name for name, value in test.items() if value == "yes" and name != "side_deck"]
    for attempt, name in enumerate(answers, start=2):
        before = failing()
        bench.enter(kind, test | {"attempt": attempt, name: "no"})
        assert len(failing()) == len(before) + 1 == attempt - 1, name
    bench.enter(kind, test | {"attempt": 99})
    add(bench, 2)
    assert bench.held() == {"D-1"}

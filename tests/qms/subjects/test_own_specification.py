"""Which rules apply to a hull: the yard's own specification, a class, or both."""

import csv
from datetime import UTC, date, datetime

import pytest

from qms.core.errors import Refused
from qms.gate.agenda import agenda
from qms.gate.evidence import checks_of
from qms.gate.nonconformities import raise_by_hand
from qms.register.materials import Lot
from qms.register.numbering import next_number
from qms.register.standards import standards_on
from qms.storage.attachments import attach
from qms.storage.derived import Finding, HullState
from qms.storage.settings import Requirement
from qms.subjects.materials.lot_warnings import lot_states
from qms.subjects.materials.services import restrictions_of
from qms.subjects.moulding.services import powder_lots
from tests.support import laminated, welding
from tests.support.cast import BUILDER, DATA, LOT, MATERIAL, PE_GRADE, RECIPE, TYPE, cutup
from tests.support.commands import answer, run
from tests.support.deciding import act, concede, decide, erase, open_numbers, recalled, release

LLDPE = {
    "material": "LL",
    "kind": "pe-powder",
    "polymer": "LLDPE",
    "density_min_g_cm3": "0.933",
    "density_max_g_cm3": "0.937",
}
PLAIN_LOT = {"lot": "P1", "material": "LL", "received_on": "2026-01-02", "certificate": "C-1", "density_g_cm3": "0.935"}
SHORT_RECIPE = {"recipe": "A", "type": "R360", "valid_from": "2025-01-01", "powder_kg": 100, "temp_oven_c": 280}


@pytest.fixture
def own(empty):
    empty.enter("types", TYPE | {"standards": "own"})
    empty.enter("moulds", mould="M1", type="R360")
    empty.enter("recipes", SHORT_RECIPE | {"cooling_min": 45})
    empty.enter("materials", LLDPE)
    empty.enter("lots", PLAIN_LOT)
    return empty


def add_class_type(bench):
    bench.enter("types", TYPE | {"type": "C"})
    bench.enter("moulds", mould="MC", type="C")
    bench.enter("recipes", RECIPE | {"type": "C"})


@pytest.mark.parametrize("name", ["rotomoulded", "welded", "laminated"])
def test_a_yard_with_only_its_own_papers_gives_the_expected_statuses(empty, name):
    assert run(empty.folder, "import", DATA / "own-yard" / name).exit_code == 0
    empty.yard.clock.now = datetime.now(UTC)  # The command wrote by the real clock.
    with (DATA / "own-yard" / "expected" / f"{name}.csv").open(encoding="utf-8") as file:
        expected = {row["hull"]: row["status"] for row in csv.DictReader(file)}
    for hull in (hull for hull, status in expected.items() if status == "unsigned"):
        assert empty.findings(hull) == {"weld.record": "missing"}
        welding.sign(empty, hull)
    statuses = {row["hull"]: row["status"] for row in answer(empty.folder, "hulls")}
    assert statuses == {hull: status.replace("unsigned", "ready") for hull, status in expected.items()}
    assert empty.faults() == []


def test_a_yard_of_own_types_has_no_class_finding_and_its_checks_cite_its_own_papers(own):
    own.mould("H1", joints_tight=None, sintering_min="99")
    assert (own.status("H1"), own.all(Finding), own.nonconformities()) == ("ready", [], [])
    clauses = {each.check.rule.clause for each in act(own, checks_of, "H1")}
    assert clauses == {"Recipe A", "Data sheet of LL", "Hull type R360", "The yard's own specification"}


@pytest.mark.parametrize(
    ("blank", "rule"), [("powder_kg", "powder"), ("temp_oven_c", "temperature"), ("cooling_min", "time")]
)
def test_an_own_recipe_states_a_weight_a_temperature_and_a_time(own, blank, rule):
    erase(own, "recipes", blank, recipe="A")
    own.mould("H1")
    assert own.findings("H1") == {f"moulding.{rule}": "missing"}


def test_a_signature_is_enough_for_a_departure_from_the_yards_own_limits(own):
    own.mould("H1", temp_oven_c="286")
    decide(own, "use-as-is", "H1")
    assert own.status("H1") == "ready"


def test_that_signature_does_not_cover_the_same_value_once_the_hull_is_put_under_class(bench):
    bench.enter("types", type="R360", standards="own")
    bench.mould("H1", temp_oven_c="286")
    decide(bench, "use-as-is", "H1")
    erase(bench, "types", "standards", type="R360")
    assert bench.status("H1") == "held"


@pytest.mark.parametrize(
    ("tolerance", "oven", "status", "needs_society"),
    [("2", "282", "ready", None), ("2", "283", "held", False), ("2", "286", "held", True), ("10", "286", "held", True)],
)
def test_under_a_class_a_recipes_tolerance_can_only_tighten(bench, tolerance, oven, status, needs_society):
    bench.enter("recipes", recipe="R360-A", tolerance_c=tolerance)
    bench.mould("H1", temp_oven_c=oven)
    assert (bench.status("H1"), [row.needs_concession for row in bench.all(Finding)][:1]) == (
        status,
        [] if needs_society is None else [needs_society],
    )


def test_a_class_gap_is_not_hidden_behind_a_failure_of_the_yards_tighter_limit(bench):
    bench.enter("recipes", recipe="R360-A", tolerance_c="2")
    bench.mould("H1", temp_oven_c="283", temp_bow_c=None)
    with pytest.raises(Refused, match="society's concession"):
        decide(bench, "use-as-is", "H1", gaps_accepted=True)


@pytest.mark.parametrize(
    ("standards", "every", "held"),
    [
        (None, 0, {"H2"}),
        (None, 300, {"H2"}),
        (None, 199, {"H1", "H2"}),
        ("own", 0, set()),
        ("own", 201, set()),
        ("own", None, {"H2"}),
    ],
)
def test_a_types_interval_of_cutups_replaces_the_usual_one_only_outside_class(bench, standards, every, held):
    bench.enter("types", type="R360", standards=standards, cutup_every=every)
    bench.enter("moulds", mould="M1", hulls_since_cutup=199)
    bench.mould("H1")
    bench.mould("H2")
    assert bench.held() == held


@pytest.mark.parametrize(
    ("major", "minor", "verdict"),
    [("8", "2", None), ("7.5", "2", None), ("6.9", "2", "fail"), ("9.1", "2", "fail"), ("8", None, None)],
)
def test_a_rotation_ratio_is_judged_where_both_speeds_are_recorded(own, major, minor, verdict):
    own.enter("recipes", recipe="A", rotation_ratio="4 : 1")
    own.mould("H1", major_rpm=major, minor_rpm=minor)
    assert (own.get("recipes", "A").rotation_ratio, own.findings("H1").get("moulding.rotation")) == ("4:1", verdict)


def test_a_class_finding_on_a_lot_waits_until_a_hull_under_class_takes_it(own):
    add_class_type(own)
    own.mould("H1")
    assert (own.findings("P1")["lot.polymer"], own.status("H1"), own.nonconformities()) == ("fail", "ready", [])
    warnings = {
        name: act(own, lambda b, t=name: powder_lots(b, b.calendar.today, standards_on(b, t)))["P1"]
        for name in ("R360", "C")
    }
    assert (warnings["R360"], warnings["C"].holds) == (None, True)
    own.mould("H2", mould="MC")
    assert (own.held(), len(open_numbers(own)), own.faults()) == ({"H2"}, 1, [])
    release(own, "H1")


def test_a_lot_outside_its_data_sheet_is_conceded_by_signature_even_in_a_yard_with_class_types(own):
    add_class_type(own)
    own.enter("lots", PLAIN_LOT | {"lot": "P2", "density_g_cm3": "0.938"})
    own.mould("H1", lot="P2")
    decide(own, "use-as-is", scope="subject")
    own.mould("H2", lot="P2")
    assert (own.status("H1"), own.status("H2")) == ("ready", "ready")


def test_a_hull_keeps_the_standards_under_which_it_was_built(own):
    own.mould("H1")
    release(own, "H1")
    own.enter("type-standards", type="R360", valid_from="2026-03-05", standards="bki")
    own.mould("H2", moulded_at="2026-03-05 00:00")
    own.mould("H0", moulded_at="2026-03-04 23:59")
    assert ([own.status(hull) for hull in ("H0", "H1", "H2")], recalled(own)) == (["ready", "released", "held"], set())
    assert own.faults() == []


def test_taking_built_hulls_out_of_class_lifts_no_hold(bench):
    bench.enter("lots", LOT | {"lot": "P2", "pigment_pct": "9"})
    bench.mould("H1", lot="P2")
    bench.enter("types", type="R360", standards="own")
    assert (bench.findings("P2"), bench.status("H1"), bench.faults()) == ({}, "held", [])


def test_a_stored_scheme_puts_no_own_type_under_class(own):
    own.enter("types", type="R360", scheme="3B", service="III", spacing_m="0.3", foam="yes")
    own.mould("H1")
    assert own.status("H1") == "ready"


def test_a_test_that_nobody_asked_for_holds_its_hull_only_if_it_failed(own):
    own.mould("H1")
    own.mould("H2")
    own.enter("tank-tests", hull="H1", tank="bow", tested_on="2026-04-01")
    own.enter("sea-trials", hull="H2", tested_on="2026-04-01", stops="no")
    assert (own.status("H1"), own.status("H2")) == ("ready", "held")
    own.enter("cutups", *cutup("H2", bottom="5"))
    assert own.status("H1") == "held"


def test_the_days_work_asks_once_what_a_stored_type_is_built_to(bench):
    def asked():
        return [task.path for task in act(bench, agenda) if "built to" in task.text.english]

    assert asked() == ["/new/records/type-standards?type=R360&next=%2F"]
    bench.enter("type-standards", type="R360", valid_from="2026-12-15")
    assert asked() == []


def test_a_confirmed_approval_stands_for_blank_figures_but_not_for_bad_ones(bench):
    erase(bench, "materials", *(PE_GRADE.keys() - {"approved_for"}), material="PE")
    bench.mould("H1")
    assert bench.status("H1") == "incomplete"
    file = act(bench, attach, "approval.pdf", b"Approved")
    restrictions = {"restricted_in_cold": "yes", "restricted_in_heat": "no", "restrictions": "Fresh water only"}
    bench.enter("approval-confirmations", material="PE", certificate_file=file, **restrictions)
    assert bench.status("H1") == "ready"
    cold, other = (each.english for each in act(bench, restrictions_of, "H1"))
    assert ("paraphrase" in cold, other) == (True, "Fresh water only")
    bench.enter("settings", yard="yard", cold_statement="The prescribed words.")
    assert act(bench, restrictions_of, "H1")[0].english == "The prescribed words."
    bench.enter("materials", material="PE", yield_20c_mpa="12")
    assert (bench.findings("PE"), bench.faults()) == ({"grade.tensile": "fail"}, [])


def test_an_approval_without_its_dates_stands_for_nothing(bench):
    bench.enter(
        "materials", {"material": "NEW"} | {name: MATERIAL[name] for name in ("kind", "polymer", "approved_for")}
    )
    file = act(bench, attach, "approval.pdf", b"Approved")
    bench.enter(
        "approval-confirmations",
        material="NEW",
        certificate_file=file,
        restricted_in_cold="no",
        restricted_in_heat="no",
    )
    assert bench.findings("NEW")["grade.impact"] == "missing"


def test_the_upper_limit_on_powder_asks_nothing_of_hulls_from_before_an_upgrade(bench):
    heavy = {"powder_kg": "120.1", "moulded_at": "2026-12-15 08:00"}
    bench.mould("LOGGED-BEFORE", **heavy | {"powder_kg": "120"})
    act(bench, lambda tx: tx.put(Requirement, requirement="powder-upper-limit", applies_from="2026-12-15"))
    bench.enter("mouldings", hull="LOGGED-BEFORE", powder_kg="120.1", reason="Weighed again")
    bench.mould("BUILT-BEFORE", **heavy | {"moulded_at": "2026-12-14 23:59"})
    bench.mould("AFTER", **heavy)
    assert (bench.held(), bench.faults()) == ({"AFTER"}, [])


@pytest.mark.parametrize(
    ("limits", "change", "findings"),
    [
        ({}, {}, {}),
        ({"gelcoat_max_mm": "0.44"}, {}, {"layup.gelcoat": "fail"}),
        ({"gelcoat_min_mm": "0.35"}, {"gelcoat_max_mm": None}, {}),
        ({"gelcoat_min_mm": "0.35"}, {"gelcoat_min_mm": None}, {"layup.gelcoat": "missing"}),
        ({"workshop_min_c": "20", "humidity_max_pct": "60"}, {}, {}),
        ({"workshop_min_c": "20.1"}, {}, {"layup.temperature": "fail"}),
        ({"workshop_max_c": "19.9"}, {}, {"layup.temperature": "fail"}),
        ({"humidity_max_pct": "59"}, {}, {"layup.humidity": "fail"}),
        ({"workshop_min_c": "15"}, {"workshop": "Tent"}, {"layup.temperature": "missing"}),
        ({"tensile_strength_min_mpa": "100", "glass_min_pct": "32"}, {}, {}),
        ({"tensile_strength_min_mpa": "101"}, {}, {"laminate.tensile-strength": "fail"}),
        ({"glass_max_pct": "32.5"}, {}, {"laminate.glass-content": "fail"}),
        ({}, {"gelcoat_lot": None}, {"layup.lots": "missing"}),
        ({}, dict.fromkeys(name for name in laminated.LAYUP if name.startswith("gelcoat")), {}),
    ],
)
def test_an_own_layup_is_judged_by_just_the_limits_that_its_type_states(empty, limits, change, findings):
    design = {"type": "G1", "process": "laminated", "standards": "own"} | limits
    laminated.laminate(empty, types=[design], layups=[laminated.LAYUP | change])
    assert (empty.findings("L1"), empty.faults()) == (findings, [])


def test_a_weld_ticked_as_sound_has_had_its_visual_test(empty):
    shop = welding.set_up(empty)
    shop.enter("procedures", procedure="E1", ndt_methods="visual", reason="Revised")
    shop.enter("welds", welding.WELD | {"weld": "J1"}, welding.WELD | {"weld": "J2", "visual_ok": ""}, by=BUILDER)
    assert (shop.findings("J1"), shop.findings("J2")["weld.ndt"]) == ({}, "missing")
    shop.enter("weld-ndt", welding.NDT | {"weld": "J1", "method": "visual", "passed": "no"})
    assert shop.findings("J1") == {"weld.ndt": "fail"}


def test_the_builders_warning_is_the_judgement_of_the_save(bench):
    bench.enter("lots", LOT | {"lot": "CONCEDED", "pigment_pct": "9"})
    concede(bench, scope="subject")
    bench.enter(
        "lots",
        LOT | {"lot": "BY-HAND"},
        LOT | {"lot": "OLD", "use_by": "2026-03-03"},
        LOT | {"lot": "GAP", "certificate": ""},
    )
    act(bench, raise_by_hand, title="Wet", description="", subject=("lots", "BY-HAND"))
    decide(bench, "return", scope="subject")
    warnings = act(bench, lambda tx: powder_lots(tx, date(2026, 3, 4), standards_on(tx, "R360")))
    for lot, warning in warnings.items():
        bench.mould(f"H-{lot}", lot=lot)
        assert bench.status(f"H-{lot}") == ("ready" if warning is None else "held" if warning.holds else "incomplete")
    assert bench.held() == {"H-BY-HAND", "H-OLD"}


@pytest.mark.parametrize(
    ("pattern", "used", "proposed"),
    [
        (None, ["016/26", "017/26"], "018/26"),
        (None, ["017/26"], "018/26"),
        (None, ["025/26", "026/26"], "027/26"),
        (None, ["2026-9"], "2026-10"),
        (None, ["M1-0026"], "M1-0027"),
        ("{nnn}/{yy}", ["117/25"], "001/26"),
        ("{nnn}/{yy}", ["009/26", "002/26"], "010/26"),
        ("{mould}-{yyyy}{mm}-{nn}", [], "M1-202612-01"),
    ],
)
def test_the_next_number_follows_the_yards_pattern(bench, pattern, used, proposed):
    bench.enter("settings", yard="yard", number_pattern=pattern)
    for day, number in enumerate(used, 1):
        bench.mould(number, moulded_at=f"2026-03-0{day} 08:00")
    assert act(bench, next_number, "M1") == proposed


@pytest.mark.parametrize("pattern", ["{yy}", "{n}{nn}", "{nnn}-{colour}"])
def test_a_pattern_needs_one_counter_and_known_names(bench, pattern):
    with pytest.raises(Refused):
        bench.enter("settings", yard="yard", number_pattern=pattern)


def test_the_list_shows_a_lot_as_held_once_it_has_held_a_hull_under_class(own):
    add_class_type(own)
    states = [act(own, lot_states, own.all(Lot))["P1"].held]
    own.mould("C1", mould="MC")
    assert [*states, act(own, lot_states, own.all(Lot))["P1"].held] == [False, True]


@pytest.mark.parametrize(
    ("first", "then", "built_on", "welded_on"),
    [("bki", "own", "2026-04-20", "2026-03-04"), ("own", "bki", "2026-03-20", "2026-05-04")],
)
def test_neither_the_typed_day_nor_the_day_of_the_work_escapes_a_class(empty, first, then, built_on, welded_on):
    def standards(shop):
        return next(row.standards for row in shop.all(HullState) if row.key == "N")

    shop = welding.set_up(empty)
    shop.enter("types", type="W700", standards=first)
    shop.enter("type-standards", type="W700", valid_from="2026-04-01", standards=then)
    shop.enter("hulls", hull="N", type="W700", built_on=built_on)
    assert standards(shop) == "own"
    welding.weld(shop, "J1", hull="N", welded_at=f"{welded_on} 09:00")
    assert (standards(shop), shop.faults()) == ("bki", [])


def test_a_change_of_standards_can_be_corrected(own):
    own.enter("type-standards", type="R360", valid_from="2026-01-01", standards="own;irs")
    own.mould("H1")
    own.enter("type-standards", type="R360", valid_from="2026-01-01", standards="own", reason="Mistyped")
    assert (own.all(HullState)[0].standards, own.faults()) == ("own", [])


def test_a_plate_that_is_recorded_as_absent_stops_an_own_hull(own):
    own.mould("H1")
    own.enter("marking-checks", hull="H1", checked_on="2026-04-01", plate="no")
    assert own.findings("H1") == {"delivery.marking": "missing"}


@pytest.mark.parametrize(
    ("log", "verdict"),
    [
        ({"04 07:00": 20}, None),
        ({"04 07:00": 20, "05 02:00": 5}, "fail"),
        ({"04 07:00": 20, "08 02:00": 5}, None),
        ({"05 02:00": 20}, "missing"),
    ],
)
@pytest.mark.parametrize("finished_at", ["2026-03-04 16:00", None])
def test_an_own_limit_on_the_workshop_counts_through_the_cure(empty, log, verdict, finished_at):
    workshop = laminated.LAYUP["workshop"]
    climate = [{"workshop": workshop, "read_at": f"2026-03-{at}", "temperature_c": c} for at, c in log.items()]
    laminated.laminate(empty, climate=climate, layups=[laminated.LAYUP | {"hull": "L1", "finished_at": finished_at}])
    empty.enter("types", type="G1", standards="own", workshop_min_c=16)
    assert empty.findings("L1").get("layup.temperature") == verdict


@pytest.mark.parametrize(
    ("finished_at", "later_c", "findings"),
    [
        (None, 5, {"layup.climate-log": "missing"}),
        (None, 20, {}),
        ("2026-03-04 16:00", 5, {"layup.temperature": "fail"}),
        ("2026-03-04 10:30", 5, {}),
    ],
)
def test_the_end_of_a_layup_is_asked_for_only_if_it_decides_about_a_cold_cure(empty, finished_at, later_c, findings):
    workshop, log = laminated.LAYUP["workshop"], {"04 09:00": 20, "06 14:00": later_c}
    climate = [{"workshop": workshop, "read_at": f"2026-03-{at}", "temperature_c": c} for at, c in log.items()]
    laminated.laminate(empty, climate=climate, layups=[laminated.LAYUP | {"hull": "L1", "finished_at": finished_at}])
    empty.enter("types", type="G1", standards="own", workshop_min_c=16)
    assert empty.findings("L1") == findings


@pytest.mark.parametrize("typed", ["4:1", "4/1", "4", "04:01:00"])
def test_a_ratio_is_read_as_people_and_spreadsheets_write_it(own, typed):
    own.enter("recipes", recipe="A", rotation_ratio=typed)
    assert own.get("recipes", "A").rotation_ratio == "4:1"

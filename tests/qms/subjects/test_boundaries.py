"""Each rule exactly on its limit and just past it, and with one of its values blank."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from qms.core.calculating import calculators
from qms.core.checks import Cause, Check, Limits, Source
from qms.core.errors import Refused
from qms.core.faults import all_seen, faults_of
from qms.core.rulebook import RulesInForce, parse
from qms.core.standards import Standards, as_own, failures_only, stricter
from qms.core.text import Text
from qms.register.facts import facts
from qms.storage.kinds import kind_named
from qms.storage.values import Calendar
from qms.subjects.calibration import rules as calibration_rules
from qms.subjects.certification import rules as certification_rules
from qms.subjects.changes import rules as change_rules
from qms.subjects.cutups import rules as cutup_rules
from qms.subjects.designs.calculators.pe_thickness import pe_thickness
from qms.subjects.designs.rules import designs, handover, stability, swamping
from qms.subjects.laminating.rules import climate, laminates, layup
from qms.subjects.materials.rules import grades, lots
from qms.subjects.moulding import rules as moulding_rules
from qms.subjects.welding import rules as welding_rules
from seeds.rulebooks import standard_rules
from tests.support.cast import NOW
from tests.support.designs import FERRY, SEA_TRIAL, SKIFF, STABILITY, SWAMP

RULES = standard_rules()
DAY = date(2026, 6, 1)
NAME = Text("Test")
CHANGE = {"change": "CH-1", "title": "Rail", "type": "D", "raised_on": "2026-01-01", "alters": "equipment"}
MASSES = {"lightship_kg": 1000, "added_kg": 10, "removed_kg": 0}


def day(offset):
    return None if offset is None else DAY + timedelta(days=offset)


def read(kind_name, cells):
    kind, calendar = kind_named(kind_name), Calendar(UTC, NOW)
    values = {name: kind.specs[name].value.read(raw, calendar) for name, raw in cells.items() if raw is not None}
    return facts(kind.model, kind.build(values))


def design(cells):
    return read("types", cells).but(standards=Standards.parse(cells["standards"]))


def verdict(check):
    return check and check.verdict


def covers(seen, later):
    """Whether a decision on one check also covers the other."""
    return all_seen(faults_of(later), faults_of(seen))


def specimens(*values):
    return [Source("specimens", str(index), Decimal(value)) for index, value in enumerate(values)]


@pytest.mark.parametrize(
    ("value", "stated", "near"), [("5", "6", True), ("7", "6", True), ("7.01", "6", False), ("6", None, False)]
)
def test_a_melt_index_is_true_to_its_grade_within_the_tolerance_even_above_the_ceiling(value, stated, near):
    assert lots.true_to_grade(RULES("lot.melt-index"), "MDPE", Decimal(value), stated and Decimal(stated)) == near


@pytest.mark.parametrize("polymer", ["HDPE", None])
def test_no_melt_index_is_true_to_a_grade_without_a_tolerance(polymer):
    assert not lots.true_to_grade(RULES("lot.melt-index"), polymer, Decimal(6), Decimal(6))


def test_a_decision_on_one_polymer_does_not_cover_another():
    assert not covers(*(lots.polymer(RULES("lot.polymer"), name) for name in ("LLDPE", "PP")))


@pytest.mark.parametrize(("start", "end"), [(0, None), (None, 0)])
def test_an_approval_with_one_date_passes_no_lot(start, end):
    assert lots.approval(RULES("lot.approval"), "PE", DAY, [(day(start), day(end))]).verdict == "missing"


def test_an_approval_does_not_stand_for_a_failed_statement():
    assert grades.as_approved(grades.ageing(RULES("grade.ageing"), None, False)).verdict == "fail"


@pytest.mark.parametrize(("known", "expected"), [("120", "missing"), ("120.1", "fail")])
def test_a_charge_beside_an_unweighed_one_fails_only_above_the_limit(known, expected):
    band = moulding_rules.Band("powder_kg", NAME, Limits(Decimal(99), Decimal(120)), "kg", Decimal(100))
    assert moulding_rules.powder(RULES("moulding.powder"), band, [Decimal(known), None]).verdict == expected


@pytest.mark.parametrize(
    ("ratio", "major", "expected"),
    [("5:2", Decimal(10), ["pass"]), ("5:2", Decimal(12), ["fail"]), ("5:2", None, []), (None, Decimal(10), [])],
)
def test_a_rotation_ratio_counts_both_its_terms_and_needs_both_speeds(ratio, major, expected):
    assert [part.verdict for part in moulding_rules.rotation_ratio(ratio, major, Decimal(4))] == expected


def test_hulls_share_the_cause_of_their_regenerated_lot():
    assert (
        moulding_rules.regenerated(RULES("moulding.regenerated"), [("A", False), ("B", True)]).cause.id
        == "regenerated:B"
    )


@pytest.mark.parametrize(("start", "end", "fails"), [(0, 0, False), (1, None, True), (None, -1, True)])
def test_a_procedure_is_valid_on_its_first_and_last_days(start, end, fails):
    assert bool(welding_rules.in_force("E1", DAY, day(start), day(end))) == fails


@pytest.mark.parametrize(
    ("asked", "level", "tested", "passed", "expected"),
    [
        ("C", "C", 0, True, "pass"),
        ("C", "D", 0, True, "missing"),
        ("C", "C", -1, True, "missing"),
        ("C", "C", 0, None, "missing"),
        (None, None, 0, True, "pass"),
        (None, None, -1, True, "missing"),
    ],
)
def test_a_weld_needs_a_pass_from_its_own_day_on_at_the_level_asked(asked, level, tested, passed, expected):
    test = welding_rules.Examination("ultrasonic", NAME, day(tested), level, passed, Source("weld-ndt", "1"))
    assert welding_rules.called_for(RULES("weld.ndt"), NAME, asked, DAY, [test]).verdict == expected


@pytest.mark.parametrize(
    ("strength", "parent", "expected"), [("16", 20, "pass"), ("15.9", 20, "fail"), ("16", None, "missing")]
)
def test_a_weld_factor_is_of_the_means_and_needs_every_parent_strength(strength, parent, expected):
    sheets = [Decimal(20), parent and Decimal(parent)]
    assert (
        welding_rules.factor(RULES("weld.factor"), "extrusion", specimens(strength, strength), sheets).verdict
        == expected
    )


def test_a_decision_on_a_weld_factor_does_not_cover_a_further_weak_specimen():
    tests = (specimens(10, 10), specimens(10, 10, 15))
    assert not covers(*(welding_rules.factor(RULES("weld.factor"), "extrusion", each, [Decimal(20)]) for each in tests))


def certificate(**cells):
    return welding_rules.Certificate("Q1", "extrusion", Limits(Decimal(3), Decimal(20)), DAY, day(100))._replace(
        **cells
    )


def test_a_welder_is_qualified_on_the_day_of_issue():
    job = welding_rules.Job(DAY, "extrusion", Decimal(15))
    assert welding_rules.qualified(RULES("weld.welder"), "W-01", [certificate()], job).verdict == "pass"


def test_a_weld_out_of_scope_fails_whatever_its_certificate_leaves_blank():
    assert (
        welding_rules.cover(certificate(expires_on=None), welding_rules.Job(DAY, "extrusion", Decimal(21))).verdict
        == "fail"
    )


@pytest.mark.parametrize(("cells", "last"), [({"withdrawn_on": day(10)}, 9), ({"prolonged_until": day(200)}, 200)])
def test_a_certificate_lasts_until_its_prolongation_ends_or_the_eve_of_its_withdrawal(cells, last):
    assert certificate(**cells).last_day == day(last)


@pytest.mark.parametrize(("welded", "broken"), [(date(2026, 12, 1), False), (date(2026, 12, 2), True)])
def test_a_break_of_exactly_six_months_is_no_gap(welded, broken):
    assert bool(welding_rules.first_gap(RULES("weld.continuity"), DAY, [welded])) == broken


def test_a_calibration_counts_from_its_own_day():
    history = [calibration_rules.Calibrated("SC", DAY, day(100), found_ok=True)]
    assert calibration_rules.in_calibration("SC", history, DAY)[0].verdict == "pass"


@pytest.mark.parametrize(("issued", "expected"), [("2026-06-01", "missing"), ("2026-06-02", "pass")])
def test_a_product_certificate_counts_from_the_last_day_of_work(issued, expected):
    paper = kind_named("certificates").build(
        {"certificate": "P", "kind": "product", "issued_on": date.fromisoformat(issued)}
    )
    assert certification_rules.cover(RULES("certificate.cover"), "1", "D", [paper], [DAY, day(1)]).verdict == expected


def at(hour):
    return datetime(2026, 6, 1, hour, tzinfo=UTC)


def log(*values):
    """A reading each hour from 08:00."""
    return [climate.Sample(at(hour), Decimal(value), str(hour)) for hour, value in enumerate(values, start=8)]


STAY = climate.Stay("Shop", at(8), at(16), UTC)


def test_a_reading_at_the_very_start_of_a_layup_counts():
    assert climate.temperature(RULES("layup.temperature"), STAY, log("17.9", 20)).verdict == "fail"


def swing(*values):
    return climate.swing(RULES("layup.temperature-swing"), STAY, log(*values), timedelta(hours=4))


@pytest.mark.parametrize(("highest", "expected"), [("26", "missing"), ("26.1", "fail")])
def test_an_unfinished_day_fails_only_once_no_mean_could_save_it(highest, expected):
    assert swing(20, 20, highest).verdict == expected


def test_a_decision_on_a_swing_is_bound_to_just_the_readings_beyond_the_limit():
    assert {fault.key for fault in faults_of(swing(20, 25, 17, 18))} == {"", "9"}


def series(*values):
    return [laminates.Series(NAME, "T1", specimens(*values))]


@pytest.mark.parametrize(("good", "expected"), [(70, "pass"), (69, "fail")])
def test_the_share_of_good_specimens_is_not_rounded_up(good, expected):
    tests = series(*[120] * good, *[89] * 30)
    assert laminates.tested(RULES("laminate.tensile-strength"), "tensile_strength_mpa", tests).verdict == expected


@pytest.mark.parametrize(("claimed", "tests", "expected"), [(120, 1, None), (121, 1, "fail"), (121, 0, None)])
def test_only_a_claim_above_the_rules_strength_is_judged_and_only_by_tests(claimed, tests, expected):
    rules = RULES("design.laminate"), RULES("laminate.flexural-strength")
    assert verdict(laminates.as_designed(*rules, Decimal(claimed), series(*[110] * 5) * tests)) == expected


@pytest.mark.parametrize(("gelcoat", "resin"), [(Decimal(3), None), (None, Decimal(2))])
def test_a_gelcoats_toughness_needs_both_elongations(gelcoat, resin):
    assert layup.gelcoat_toughness(RULES("layup.gelcoat-toughness"), {"G": gelcoat}, {"R": resin}).verdict == "missing"


def test_the_cause_of_a_brittle_gelcoat_is_the_pair_that_fails():
    resins = {"A": Decimal(2), "B": Decimal(3), "C": Decimal(3)}
    check = layup.gelcoat_toughness(RULES("layup.gelcoat-toughness"), {"G": Decimal(3)}, resins)
    assert check.cause.id == "gelcoat-on-resin:G:B"


def change(**cells):
    return read("changes", CHANGE | cells)


@pytest.mark.parametrize(
    ("proof", "expected"), [({}, "missing"), ({"approval": "A-1"}, "pass"), ({"approval_file": "letter"}, "pass")]
)
def test_the_approval_of_a_change_needs_a_reference_or_a_letter(proof, expected):
    assert change_rules.approval(change(approved_on="2026-01-01").but(**proof), DAY).verdict == expected


@pytest.mark.parametrize(
    ("cells", "needed"),
    [
        ({"alters": "length"}, True),
        ({"alters": "equipment"}, None),
        ({"alters": "method;notation"}, False),
        (MASSES | {"alters": "notation", "added_kg": 20}, True),
    ],
)
def test_blank_masses_excuse_only_a_change_that_has_none(cells, needed):
    assert change_rules.inclining(RULES, change(**cells), []).needed is needed


@pytest.mark.parametrize(
    ("earlier", "needed"),
    [
        ([{"inclined_on": "2026-01-01"}], False),
        ([{"inclined_on": "2026-06-01"}], False),
        ([{"inclined_on": "2026-06-02"}], True),
        ([{}, {"inclined_on": "2026-01-02"}], False),
        ([{}, {"inclined_on": "2026-01-01"}], True),
        ([{"hull": "D-1"}, {"inclined_on": "2026-01-02"}], True),
        ([{"hull": "D-1"}, {"inclined_on": "2026-01-02", "hull": "D-1"}], False),
    ],
)
def test_earlier_masses_count_unless_a_test_of_the_same_craft_took_them_in(earlier, needed):
    before = [change(**MASSES, **cells) for cells in earlier]
    assert change_rules.inclining(RULES, change(**MASSES, work_from="2026-06-01"), before).needed is needed


@pytest.mark.parametrize(("inclined", "expected"), [("2026-01-01", "pass"), ("2025-12-31", "missing")])
def test_an_inclining_test_counts_from_the_day_of_its_change(inclined, expected):
    assert (
        change_rules.inclining_check(RULES, change(inclined_on=inclined), change_rules.Inclining(True)).verdict
        == expected
    )


def test_a_mass_that_is_only_added_still_puts_its_calculation_on_the_checklist():
    def items(**cells):
        made = change(**MASSES | cells)
        return [item.code for item in change_rules.checklist(RULES, made, change_rules.inclining(RULES, made, []), {})]

    assert items() == items(removed_kg=1) != items(added_kg=0)


@pytest.mark.parametrize(
    ("standards", "process", "expected"),
    [("bki", "rotomoulded", "missing"), ("fin", "laminated", "missing"), ("fin", "rotomoulded", None)],
)
def test_each_standard_asks_for_the_rule_thickness_of_its_own_material(standards, process, expected):
    assert verdict(designs.thickness(RULES, design({"standards": standards, "process": process}))) == expected


@pytest.mark.parametrize(("short_by", "expected"), [("0", "pass"), ("0.0001", "fail")])
def test_rounding_takes_exactly_three_per_cent_off_the_rule_thickness(short_by, expected):
    skiff = design(SKIFF | {"material": "MDPE", "process": "rotomoulded"})
    least = pe_thickness(RULES, **skiff.values)["bottom_least_mm"]
    assert designs.thickness(RULES, skiff.but(bottom_mm=least - Decimal(short_by))).verdict == expected


@pytest.mark.parametrize(("process", "expected"), [("rotomoulded", ["fail"]), ("laminated", [])])
def test_a_range_of_service_brings_only_a_thermoplastic_type_under_its_scope(process, expected):
    stored = design(SKIFF | {"process": process, "speed_kn": 46}).but(standards=Standards())
    assert [check.verdict for check in designs.scope(RULES, stored)] == expected


@pytest.mark.parametrize(
    ("standards", "classed", "surveyed"), [("own+bki", True, True), ("own+fin", True, True), ("own+irs", False, True)]
)
def test_a_society_named_beside_the_yards_own_specification_still_applies(standards, classed, surveyed):
    named = Standards.parse(standards)
    assert (named.classed, named.surveyed) == (classed, surveyed)


@pytest.mark.parametrize("craft", [SKIFF, FERRY | {"engine_kw": 10}])
def test_either_society_alone_asks_for_a_sea_trial(craft):
    assert handover.sea_trial(RULES, design(craft), [], DAY).verdict == "missing"


@pytest.mark.parametrize(("engine_kw", "expected"), [(1, "missing"), (0, "pass")])
def test_handling_is_asked_of_a_powered_craft_and_may_be_tried_on_the_day_it_was_built(engine_kw, expected):
    trial = read("sea-trials", SEA_TRIAL | {"stops": None})
    assert handover.sea_trial(RULES, design(SKIFF | {"engine_kw": engine_kw}), [trial], DAY).verdict == expected


def test_a_decision_on_untested_tanks_still_holds_once_one_more_is_tested():
    skiff = design(SKIFF | {"air_tanks": 3})
    tank = [read("tank-tests", {"tank": "bow", "start_kpa": 2, "drop_kpa": 0, "duration_s": 30})]
    assert covers(*(handover.tanks(RULES, skiff, tested, DAY) for tested in ({}, {"bow": tank})))


def afloat(rules, kind_name, craft, test):
    checks = rules.checks(RULES, design(craft), read(kind_name, test))
    return {check.rule.id.partition(".")[2]: check.verdict for check in checks if check.verdict != "pass"}


def test_a_low_stern_fails_while_the_other_stations_are_unread():
    unread = {f"{station}_{side}_mm": None for station in ("mid", "fore") for side in ("port", "starboard")}
    test = STABILITY | unread | {"aft_port_mm": "351.9"}
    assert afloat(stability, "stability-tests", FERRY, test) == {"freeboard": "fail"}


def test_no_more_persons_are_allowed_than_were_applied_for():
    test = read("stability-tests", STABILITY | {"persons": 7})
    assert stability.persons_allowed(RULES, design(FERRY), test) == 7


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        ({"buoyant_m3": "0.9"}, {"buoyancy": "missing"}),
        ({"boat_kg": 300}, {"buoyancy": "missing"}),
        ({"one_person_kg": None, "can_bail": None}, {"one-person": "missing"}),
        ({"buoyant_m3": "0.9", "boat_kg": 300, "can_bail": "no"}, {"one-person": "fail"}),
    ],
)
def test_only_a_whole_calculation_stands_in_for_a_swamp_test_and_never_for_a_failed_one(changed, expected):
    assert afloat(swamping, "swamp-tests", SKIFF, SWAMP | changed) == expected


def test_a_failed_swamp_test_still_shows_what_its_type_lacks():
    test = read("swamp-tests", SWAMP | {"elements_ok": "no"})
    (check,) = swamping.checks(RULES, design(SKIFF | {"persons": None}), test)
    assert [part.verdict for part in check.deciding_parts] == ["fail", "missing"]


def test_a_decision_on_too_little_buoyancy_does_not_cover_a_greater_load():
    test = read("swamp-tests", SWAMP | {"buoyant_m3": "0.4", "boat_kg": 300})
    seen, later = (
        next(check for check in swamping.checks(RULES, design(SKIFF | {"persons": n}), test) if "buoy" in check.rule.id)
        for n in (4, 5)
    )
    assert not covers(seen, later)


@pytest.mark.parametrize(
    ("energy", "tough", "expected"), [(None, False, ["fail"]), (None, True, None), (Decimal(3), True, None)]
)
def test_a_test_that_nobody_asked_for_keeps_only_its_failures(energy, tough, expected):
    kept = failures_only(grades.ageing(RULES("grade.ageing"), energy, tough))
    assert (kept and [part.verdict for part in kept.parts]) == expected
    assert failures_only(None) is None


def test_a_failure_of_both_the_class_and_the_yard_is_told_once_and_keeps_its_cause():
    by_class = moulding_rules.regenerated(RULES("moulding.regenerated"), [("A", True)])
    both = stricter(by_class, as_own(Check(by_class.rule, by_class.parts)))
    assert (both.cause, both.parts) == (by_class.cause, by_class.parts)


def test_of_two_ranges_the_tighter_end_counts_on_each_side():
    assert Limits(Decimal(1), Decimal(5)).within(Limits(Decimal(2), Decimal(6))) == (2, 5)


def test_each_overrun_of_a_mould_is_a_cause_of_its_own():
    first, second = (
        cutup_rules.frequency(RULES("cutup.frequency"), "M1", 201, after).cause for after in ("H1", "H300")
    )
    assert first.id != second.id


def test_hulls_built_of_too_weak_a_polymer_share_a_cause():
    check = designs.polymer(RULES, design(SKIFF | {"type": "D", "material": "HDPE"}), {"PE": "MDPE"})
    assert check.cause.id == "polymer:D:PE"


def test_a_hulls_own_failed_laminate_is_not_laid_to_a_shared_test_that_passed():
    shared = laminates.Series(NAME, "T0", specimens(*[100] * 5), Cause("type", NAME))
    check = laminates.tested(RULES("laminate.tensile-strength"), "tensile_strength_mpa", [shared, *series(*[60] * 5)])
    assert (check.verdict, check.cause) == ("fail", None)


def test_the_latest_of_three_rulebooks_is_in_force():
    source = 'id = "{0}"\ntitle = "T"\n[rules.limit]\ntitle = "T"\nclause = "1"\nmost = {0}'
    in_force = RulesInForce((day(n), parse(source.format(n))) for n in range(3))
    assert [in_force("limit", day(n))["most"] for n in range(3)] == [0, 1, 2]


def work(name, typed):
    return calculators()[name].from_text(RULES, dict(pair.split("=") for pair in typed.split())).results


@pytest.mark.parametrize(
    ("name", "typed", "key", "expected"),
    [
        ("grp-thickness", "length_m=4 speed_kn=5 spacing_mm=500 head_mm=1000", "side_mm", "6.75"),
        ("grp-thickness", "length_m=4 speed_kn=5 spacing_mm=200", "side_mm", "3.9"),
        ("grp-thickness", "length_m=4 speed_kn=5 spacing_mm=500 camber_mm=50", "f3", "0.9"),
        ("open-craft", "length_m=9 beam_m=6 persons=8 gap_m=3 demihull_m=1.5", "freeboard_mm", "400"),
        ("open-craft", "length_m=4 beam_m=2 persons=8", "flooded_load_kg", "200"),
    ],
)
def test_a_term_that_is_usually_outweighed_sets_the_limit_where_it_is_the_greatest(name, typed, key, expected):
    assert work(name, typed)[key] == Decimal(expected)


def test_gm_grows_with_the_arm_of_the_weight():
    typed = "length_m=6 beam_m=4 persons=8 displacement_kg=1000 gm_weight_kg=25 gm_arm_m=2 gm_heel_deg=2"
    assert work("open-craft", typed)["gm_m"] == Decimal("1.433")


@pytest.mark.parametrize("spacing", ["0", "-0.5"])
def test_no_thickness_is_worked_out_from_a_spacing_of_nothing_or_less(spacing):
    with pytest.raises(Refused, match="must be above 0"):
        work("pe-thickness", f"material=HDPE length_m=6 speed_kn=20 spacing_m={spacing}")


@pytest.mark.parametrize(("planing", "bottom"), [("true", "8.925"), ("0", "4.8")])
def test_a_yes_or_no_may_be_spelt_as_a_program_would(planing, bottom):
    typed = f"length_m=4 speed_kn=15 spacing_mm=600 pressure_mpa=0.05 planing={planing}"
    assert work("grp-thickness", typed)["bottom_mm"] == Decimal(bottom)


def test_an_answer_that_is_neither_yes_nor_no_is_not_taken_for_no():
    with pytest.raises(Refused, match="is not one of"):
        work("grp-thickness", "length_m=4 speed_kn=15 spacing_mm=600 planing=maybe")

"""The rules for materials, moulding, laminating and welding, on values well inside and outside their limits."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from types import SimpleNamespace

import pytest

from qms.core.checks import Check, Limits, Source, computed, measured
from qms.core.faults import Fault, all_seen, faults_of
from qms.core.rulebook import RulesInForce, parse
from qms.core.text import Text
from qms.subjects.calibration import rules as calibration
from qms.subjects.cutups import rules as cutups
from qms.subjects.laminating.rules import climate, laminates, layup
from qms.subjects.materials.rules import grades, lots
from qms.subjects.materials.rules import grp as grp_materials
from qms.subjects.moulding import rules as moulding
from qms.subjects.welding import rules as welding
from seeds.rulebooks import standard_rules

RULES = standard_rules()
DAY = date(2026, 6, 1)
NAME = Text("Test")


def day(offset):
    return DAY + timedelta(days=offset)


def number(value):
    return None if value is None else Decimal(value)


def sources(*values):
    return [Source("specimens", str(index), number(value)) for index, value in enumerate(values)]


def covers(seen, later):
    """Whether a decision on one check also covers the other."""
    return all_seen(faults_of(later), faults_of(seen))


@pytest.mark.parametrize(
    ("seen", "later", "covered"),
    [
        (("high", "10", "12"), ("high", "9.5", "12"), False),
        (("high", "10", "12"), ("high", "10.5", "12"), True),
        (("low", "10", "8"), ("low", "10.5", "8"), False),
        (("low", "10", "8"), ("low", "9.5", "8"), True),
        (("low", "10", "8"), ("high", "12", "7"), False),
        (("high", "10", "12"), ("low", "9", "13"), False),
        (("low", "10", ""), ("low", "11", ""), False),
        (("low", "10", "8"), ("low", "10", ""), False),
        (("low", "10", ""), ("low", "10", "8"), False),
        (("", "", "8"), ("", "", "9"), False),
    ],
)
def test_a_fault_is_no_worse_only_on_the_same_side_of_a_limit_that_is_no_tighter(seen, later, covered):
    assert Fault("part", "fail", *later).no_worse_than(Fault("part", "fail", *seen)) is covered


def test_a_rule_is_in_force_from_the_first_day_of_its_first_rulebook():
    source = 'id = "{0}"\ntitle = "T"\n[rules.limit]\ntitle = "T"\nclause = "1"\nmost = {0}'
    in_force = RulesInForce((day(n), parse(source.format(n))) for n in (0, 5))
    assert [[rule["most"] for rule in in_force.on(day(n))] for n in (-1, 0, 1, 5)] == [[], [0], [0], [5]]


@pytest.mark.parametrize(("value", "expected"), [("0.929", "pass"), ("0.930", "fail"), ("0.931", "fail")])
def test_ldpe_is_below_its_density_limit(value, expected):
    assert lots.density(RULES("lot.density"), "LDPE", Decimal(value)).verdict == expected


def test_a_melt_index_may_lie_its_tolerance_either_side_of_the_stated_one():
    (part,) = lots.melt_index(RULES("lot.melt-index"), "MDPE", Decimal(2), Decimal("2.2")).parts
    assert part.limits == (Decimal("1.2"), Decimal("3.2"))
    assert lots.true_to_grade(RULES("lot.melt-index"), "MDPE", Decimal("6.5"), Decimal(6))


@pytest.mark.parametrize(
    ("periods", "named"),
    [
        ([(20, 30), (-9, -5), (-30, -1)], "late:2026-06-01:2026-05-27"),
        ([(20, 25), (10, 30)], "early:2026-06-01:2026-06-11"),
    ],
)
def test_a_lot_outside_every_approval_fails_by_the_latest_that_had_begun_or_else_the_first(periods, named):
    check = lots.approval(RULES("lot.approval"), "PE", DAY, [(day(start), day(end)) for start, end in periods])
    assert [(part.verdict, part.id) for part in check.parts] == [("fail", named)]


def test_a_decision_on_a_grade_approved_for_one_process_does_not_cover_another():
    checks = (grades.process(RULES("grade.process"), "pe-powder", [each]) for each in ("welding", "thermoforming"))
    assert not covers(*checks)


@pytest.mark.parametrize(
    ("warm", "hot", "expected"),
    [(300, 60, "pass"), (300, "59.9", "fail"), (300, None, "missing"), (None, 60, "missing")],
)
def test_a_grade_may_lose_80_per_cent_of_its_shear_modulus(warm, hot, expected):
    assert grades.heat(RULES("grade.heat"), number(warm), number(hot)).verdict == expected


def test_a_charge_lies_between_99_and_120_per_cent_of_its_recipe():
    recipe = SimpleNamespace(powder_kg=Decimal("42.5"), powder_max_kg=None)
    assert moulding.powder_band(RULES("moulding.powder"), recipe).limits == (Decimal("42.075"), Decimal(51))
    recipe.powder_kg = Decimal("42.3")
    assert moulding.powder_band(RULES("moulding.powder"), recipe).limits.high == Decimal("50.76")


def test_a_cutup_with_more_points_than_needed_is_judged_by_its_exact_mean_and_thinnest_point():
    def verdict(*values):
        return cutups.thickness(RULES("cutup.thickness"), {"side": Decimal("6.5")}, {"side": sources(*values)}).verdict

    assert verdict(*["6.6"] * 20, "5.525") == "pass"
    assert verdict(*["6.6"] * 20, "5.524") == "fail"


def test_a_delivery_lies_within_a_percentage_of_its_nominal_value():
    (part,) = grp_materials.near_nominal(RULES("delivery.weight"), NAME, Decimal(450), Decimal(455), "g/m²").parts
    assert part.limits == (Decimal("409.5"), Decimal("500.5"))


@pytest.mark.parametrize("period", [(DAY, None), (None, DAY)])
def test_the_term_of_an_approval_needs_both_its_dates(period):
    assert grp_materials.approval_term(RULES("grade.approval-term"), [period]).verdict == "missing"


def at(hours):
    return datetime(2026, 6, 1, tzinfo=UTC) + timedelta(hours=hours)


@pytest.mark.parametrize(("since", "started"), [(None, at(0)), (at(0), None)])
def test_conditioning_needs_both_its_times(since, started):
    assert layup.conditioning(RULES("layup.conditioning"), since, started).verdict == "missing"


@pytest.mark.parametrize(("limits", "expected"), [({"max_mm": None}, "fail"), ({"min_mm": None, "max_mm": None}, None)])
def test_a_gelcoat_is_judged_only_by_the_limits_that_the_yard_states(limits, expected):
    check = layup.gelcoat(RULES("layup.gelcoat").stated_in(NAME, **limits), Decimal("0.2"), None)
    assert (check and check.verdict) == expected


def test_a_gelcoat_with_only_a_lower_limit_needs_no_thickest_reading():
    assert layup.gelcoat(RULES("layup.gelcoat").stated_in(NAME, max_mm=None), Decimal("0.4"), None).verdict == "pass"


def test_a_gelcoat_that_stretches_twice_as_far_as_its_resin_passes():
    check = layup.gelcoat_toughness(RULES("layup.gelcoat-toughness"), {"G": Decimal(4)}, {"R": Decimal(2)})
    assert check.verdict == "pass"


STAY = climate.Stay("Shop", at(8), at(16), UTC)


def log(readings):
    return [climate.Sample(at(hour), Decimal(value), str(hour)) for hour, value in readings.items()]


@pytest.mark.parametrize(("hour", "expected"), [(7, "pass"), (16, "fail"), (17, "pass")])
def test_a_cold_reading_counts_up_to_the_very_end_of_the_cure(hour, expected):
    assert climate.temperature(RULES("layup.temperature"), STAY, log({12: 20, hour: 15})).verdict == expected


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        ([12, 16], "pass"),
        ([12, 15, 17], "pass"),
        ([12, 15, 19], "pass"),
        ([12, 15, 19.001], "missing"),
        ([12, 15], "missing"),
        ([12.001, 16], "missing"),
        ([1, 6, 12, 16, 23], "pass"),
    ],
)
def test_the_log_has_no_gap_over_four_hours_until_a_reading_at_or_after_the_end(hours, expected):
    samples = log(dict.fromkeys(hours, 20))
    assert climate.log(RULES("layup.climate-log"), STAY, samples, samples).verdict == expected


def test_the_longest_break_in_the_log_is_four_hours_to_the_second():
    assert climate.span(RULES("layup.climate-log"), "gap_max_h") == timedelta(hours=4)


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ({8: 20, 9: 20, 10: 25, 20: 20}, "fail"),
        ({8: 20, 9: 20, 10: 25, 19: 20}, "missing"),
        ({8: 25, 9: 25, 10: 20, 20: 25}, "fail"),
        ({8: "20.5", 9: "20.5", 10: "24.5", 20: "20.5"}, "pass"),
        ({8: 5, 9: 5, 10: 15}, "fail"),
    ],
)
def test_a_swing_either_way_fails_once_the_days_log_is_within_a_gap_of_midnight(readings, expected):
    check = climate.swing(RULES("layup.temperature-swing"), STAY, log(readings), timedelta(hours=4))
    assert (check.verdict, bool(check.cause)) == (expected, expected == "fail")


def series(*values):
    return laminates.Series(NAME, f"T{len(values)}", sources(*values))


def tensile(*tests):
    return laminates.tested(RULES("laminate.tensile-strength"), "tensile_strength_mpa", tests)


def test_a_laminates_mean_is_judged_with_its_fraction():
    check = tensile(series(90, 90, 91, 91, 50))
    assert (check.verdict, check.parts[0].value) == ("fail", Decimal("82.4"))


@pytest.mark.parametrize(
    ("short", "whole", "expected"),
    [([100], 100, ["pass"]), ([80], 100, ["missing", "pass"]), ([100], 80, ["fail"])],
)
def test_a_short_test_is_passed_over_beside_a_whole_one_unless_it_had_a_weak_specimen(short, whole, expected):
    assert sorted({part.verdict for part in tensile(series(*short), series(*[whole] * 5)).parts}) == expected


def test_a_short_test_of_good_specimens_lacks_only_more_of_them():
    assert {fault.part for fault in faults_of(tensile(series(100)))} == {"T1:specimens"}


@pytest.mark.parametrize(("values", "expected"), [((30, 34), "pass"), ((30, "34.1"), "fail")])
def test_two_specimens_of_glass_content_lie_within_four_points(values, expected):
    check = laminates.tested(RULES("laminate.glass-content"), "glass_content_pct", [series(*values)])
    assert check.verdict == expected


def test_a_claim_below_the_rules_strength_is_not_judged():
    rules = RULES("design.laminate"), RULES("laminate.flexural-strength")
    assert laminates.as_designed(*rules, Decimal(115), [series(*[110] * 5)]) is None


def certificate(number="Q1", **cells):
    return welding.Certificate(number, "extrusion", Limits(Decimal(3), Decimal(20)), DAY, day(100))._replace(**cells)


JOB = welding.Job(day(10), "extrusion", Decimal(15))


@pytest.mark.parametrize("process", ["butt", "hot-gas"])
def test_a_certificate_for_another_process_covers_nothing(process):
    assert welding.covering([certificate(process=process)], JOB) == []
    check = welding.qualified(RULES("weld.welder"), "W-01", [certificate(process=process)], JOB)
    assert (check.verdict, check.cause.id) == ("fail", "welder:W-01:extrusion")


@pytest.mark.parametrize(("group", "expected"), [("PE", "fail"), ("pp", "pass"), ("PVC", "fail")])
def test_a_certificate_covers_only_its_own_material_group(group, expected):
    assert welding.cover(certificate(material_group="PP"), JOB._replace(material_group=group)).verdict == expected


def test_a_weld_after_two_ended_certificates_is_laid_to_the_later():
    ended = [certificate("Q1", expires_on=day(1)), certificate("Q2", issued_on=day(2), expires_on=day(3))]
    assert welding.qualified(RULES("weld.welder"), "W-01", ended, JOB).cause.id == "welder:W-01:Q2:ended"


def test_a_decision_on_an_unqualified_weld_covers_its_thickness_however_it_is_written():
    seen, same, thicker = (
        welding.qualified(RULES("weld.welder"), "W-01", [], JOB._replace(thickness_mm=Decimal(mm)))
        for mm in ("15", "15.0", "16")
    )
    assert (covers(seen, same), covers(seen, thicker)) == (True, False)


@pytest.mark.parametrize(
    ("change", "covered"),
    [
        ({"thickness": Limits(Decimal("3.0"), Decimal("10.0"))}, True),
        ({"thickness": Limits(Decimal(3), Decimal(5))}, False),
        ({"expires_on": day(-49)}, False),
        ({"withdrawn_on": day(-30)}, False),
        ({"process": "another"}, False),
    ],
)
def test_a_decision_on_an_unqualified_weld_covers_no_further_fault_of_its_certificate(change, covered):
    held = welding.Certificate("Q1", JOB.process, Limits(Decimal(3), Decimal(10)), day(-400), day(-1))
    seen, later = (welding.qualified(RULES("weld.welder"), "W-01", [c], JOB) for c in (held, held._replace(**change)))
    assert covers(seen, later) == covered


def test_work_before_a_certificate_was_issued_makes_no_gap_under_it():
    assert welding.first_gap(RULES("weld.continuity"), DAY, [day(-400), day(10)]) is None


def test_a_break_under_two_certificates_is_laid_to_the_later():
    gap = welding.Gap(day(5), day(300))
    gaps = [(certificate("Q1"), gap), (certificate("Q2", issued_on=day(2)), gap)]
    assert welding.continuity(RULES("weld.continuity"), "W-01", day(300), gaps).cause.id == "continuity:Q2:2026-06-06"


def test_a_procedure_is_valid_between_its_first_and_last_days():
    assert welding.in_force("E1", DAY, day(-1), day(1)) == []


@pytest.mark.parametrize(("asked", "level"), [("B", "B"), ("C", "B"), ("D", "B"), ("X", "X")])
def test_a_test_at_the_level_asked_or_a_stricter_one_passes(asked, level):
    test = welding.Examination("ultrasonic", NAME, DAY, level, True, Source("weld-ndt", "1"))
    assert welding.called_for(RULES("weld.ndt"), NAME, asked, DAY, [test]).verdict == "pass"


def test_a_decision_on_a_weld_factor_still_holds_once_a_sound_specimen_is_added():
    tests = (sources(10, 10), sources(10, 10, 17))
    assert covers(*(welding.factor(RULES("weld.factor"), "extrusion", each, [Decimal(20)]) for each in tests))


def test_a_signature_is_stale_once_one_of_its_welds_is_removed():
    signed = welding.Signature("W-01", DAY, ["A", "B"])
    assert welding.all_recorded(RULES("weld.record"), ["A"], signed).verdict == "missing"


@pytest.mark.parametrize(("limits", "side"), [((5, None), "low"), ((5, 9), "low"), ((1, 3), "high")])
def test_a_fault_names_the_side_on_which_it_broke_its_limit(limits, side):
    check = Check(RULES("lot.density"), [measured(NAME, Decimal(4), Limits(*map(number, limits)))])
    assert [fault.side for fault in faults_of(check)] == [side]


@pytest.mark.parametrize(("value", "kept"), [("10.004", "10.004"), ("9.996", "9.996"), ("9.1234", "9.12")])
def test_a_computed_value_is_rounded_but_never_onto_its_limit(value, kept):
    assert computed(NAME, Decimal(value), Limits(high=Decimal(10))).value == Decimal(kept)


def calibrated(offset, found_ok=True):
    return calibration.Calibrated("SC", day(offset), day(offset + 10), found_ok)


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ([calibrated(-10)], ["pass"]),
        ([calibrated(-11)], ["fail"]),
        ([calibrated(-1, found_ok=False)], ["fail"]),
        ([calibrated(0, found_ok=False)._replace(adjusted=True)], ["pass", "fail"]),
        ([calibrated(0), calibrated(5, found_ok=False)], ["pass", "fail"]),
    ],
)
def test_a_calibration_lasts_through_its_last_day_and_clears_no_use_on_its_own_day_of_doubt(history, expected):
    use = calibration.Use("SC", DAY, history, Source("mouldings", "H1"))
    checks = calibration.used(RULES("instrument.calibration"), RULES("instrument.calibration"), [use])
    assert [check.verdict for check in checks] == expected


@pytest.mark.parametrize(("count", "expected"), [(200, "pass"), (201, "fail")])
def test_the_200th_hull_since_a_cutup_is_the_last_to_pass(count, expected):
    assert cutups.frequency(RULES("cutup.frequency"), "M1", count, None).verdict == expected


def test_only_spraying_has_a_lowest_humidity():
    lows = [climate.humidity_range(RULES("layup.humidity"), sprayed).low for sprayed in (True, False)]
    assert [low is not None for low in lows] == [True, False]


def test_a_cold_spell_is_laid_to_the_day_of_its_first_cold_reading():
    stay = climate.Stay("Shop", at(8), at(40), UTC)
    check = climate.temperature(RULES("layup.temperature"), stay, log({12: 20, 36: 15}))
    assert check.cause.id == "climate:Shop:2026-06-02"


def test_a_single_specimen_with_too_little_glass_fails():
    assert laminates.tested(RULES("laminate.glass-content"), "glass_content_pct", [series(5)]).verdict == "fail"


def test_glass_that_is_conditioned_for_exactly_the_least_time_passes():
    rule = RULES("layup.conditioning")
    assert layup.conditioning(rule, at(0), at(int(rule["min_h"]))).verdict == "pass"


def test_a_gelcoat_that_was_not_measured_is_missing():
    assert layup.gelcoat(RULES("layup.gelcoat"), None, None).verdict == "missing"


@pytest.mark.parametrize(
    ("mm", "sprayed", "expected"), [(None, True, None), (None, False, "missing"), (1, True, "fail")]
)
def test_only_a_sprayed_hull_may_leave_its_overlap_blank(mm, sprayed, expected):
    check = layup.overlap(RULES("layup.overlap"), number(mm), sprayed)
    assert (check and check.verdict) == expected


def test_a_grade_that_creeps_too_far_fails():
    assert grades.creep(RULES("grade.creep"), "LDPE", Decimal(50)).verdict == "fail"


def test_a_renewal_covers_a_lot_that_is_received_on_its_first_day():
    assert lots.approval(RULES("lot.approval"), "PE", DAY, [(day(-30), day(-1)), (DAY, day(30))]).verdict == "pass"


def test_a_recipes_own_greatest_charge_replaces_that_of_the_rule():
    recipe = SimpleNamespace(powder_kg=Decimal(100), powder_max_kg=Decimal(105))
    assert moulding.powder_band(RULES("moulding.powder"), recipe).limits.high == 105


@pytest.mark.parametrize(
    ("cells", "expected"), [({"expires_on": JOB.day}, "pass"), ({"withdrawn_on": JOB.day}, "fail")]
)
def test_a_certificate_covers_its_last_day_but_not_the_day_of_its_withdrawal(cells, expected):
    assert welding.cover(certificate(**cells), JOB).verdict == expected

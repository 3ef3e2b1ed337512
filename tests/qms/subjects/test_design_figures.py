"""The rules for hull types, their tests afloat, changes and handover, away from their usual values."""

from datetime import UTC, date, timedelta
from decimal import Decimal

import pytest

from qms.core.checks import Check, Limits, Part, Verdict, worst
from qms.core.facts import at_least
from qms.core.faults import all_seen, faults_of
from qms.core.standards import Standards, stricter
from qms.core.text import Text
from qms.register.facts import facts
from qms.storage.kinds import kind_named
from qms.storage.values import Calendar
from qms.subjects.certification import rules as certification
from qms.subjects.changes import rules as changes
from qms.subjects.designs.rules import designs, handover, series, stability, swamping
from qms.subjects.inspection import rules as inspection
from seeds.rulebooks import standard_rules
from tests.support.cast import NOW
from tests.support.designs import FERRY, SKIFF, STABILITY, SURVEY, SWAMP

RULES = standard_rules()
DAY = date(2026, 6, 1)
NAME = Text("Test")
CHANGE = {"change": "CH-1", "title": "Rail", "type": "D", "raised_on": "2026-01-01", "alters": "equipment"}
MASSES = {"lightship_kg": 1000, "added_kg": 10, "removed_kg": 0}
WORKBOAT = {"standards": "own", "displacement_kg": 4500, "chine_beam_m": "2.4", "deadrise_deg": 22, "load_factor": 8}


def read(kind_name, cells):
    kind, calendar = kind_named(kind_name), Calendar(UTC, NOW)
    values = {name: kind.specs[name].value.read(raw, calendar) for name, raw in cells.items() if raw is not None}
    return facts(kind.model, kind.build(values))


def design(cells):
    return read("types", cells).but(standards=Standards.parse(cells["standards"]))


def part(verdict, name):
    return Part(Verdict(verdict), NAME, id=name)


def afloat(rules, kind_name, craft, test):
    checks = rules.checks(RULES, design(craft), read(kind_name, test))
    return {check.rule.id.partition(".")[2]: check for check in checks if check.verdict != "pass"}


def test_no_evidence_at_all_is_missing():
    assert (worst([]), worst([Verdict.PASS])) == ("missing", "pass")


@pytest.mark.parametrize(
    ("value", "limit", "expected"),
    [("7.1", "7.124", "fail"), ("7.12345", "7.12345", "pass"), ("7.124", "7.124", "pass"), ("8", "7.124", "pass")],
)
def test_a_computed_limit_has_three_decimals_unless_the_verdict_needs_more(value, limit, expected):
    judged = at_least(NAME, Decimal(value), Decimal("7.123446"), "mm")
    assert (judged.limits, judged.verdict) == (Limits(Decimal(limit)), expected)


def test_the_yards_own_passes_neither_join_a_class_failure_nor_replace_a_class_pass():
    by_class, by_yard = RULES("lot.density"), RULES("lot.specification")
    own = Check(by_yard, [part("pass", "own")])
    failed, passed = (stricter(Check(by_class, [part(verdict, "class")]), own) for verdict in ("fail", "pass"))
    assert ([each.id for each in failed.parts], passed.rule) == (["class"], by_class)


@pytest.mark.parametrize(("length", "expected"), [("14.9", "pass"), ("15", "fail"), ("16", "fail"), (None, "missing")])
def test_an_open_craft_is_under_15_m(length, expected):
    assert [check.verdict for check in designs.scope(RULES, design(FERRY | {"length_m": length}))] == [expected]


@pytest.mark.parametrize(("length", "expected"), [(25, "pass"), (None, "missing")])
def test_an_acceptance_of_a_length_stands_for_an_excess_and_not_for_a_blank(length, expected):
    (check,) = designs.scope(RULES, design(SKIFF | {"length_m": length, "length_acceptance": "A-1"}))
    assert check.verdict == expected


@pytest.mark.parametrize(("designed", "used"), [("HDPE", None), ("HDPE", "PP"), ("GRP", "MDPE")])
def test_polymers_are_compared_only_where_both_are_in_the_table(designed, used):
    assert designs.polymer(RULES, design(SKIFF | {"type": "D", "material": designed}), {"PE": used}) is None


@pytest.mark.parametrize(("level", "aql", "is_class"), [("I", "1.0", True), ("II", "1.0", False), ("I", "0.65", False)])
def test_only_the_rules_own_level_and_aql_are_the_class_plan(level, aql, is_class):
    assert inspection.is_class_plan(RULES("inspection.lot"), level, aql) is is_class


def test_a_type_approval_covers_the_day_of_its_issue_and_none_before():
    paper = kind_named("certificates").build({"certificate": "T", "kind": "type-approval", "issued_on": DAY})
    days = (DAY - timedelta(days=1), DAY)
    verdicts = [certification.cover(RULES("certificate.cover"), "3A", "D", [paper], [day]).verdict for day in days]
    assert verdicts == ["fail", "pass"]


def change(**cells):
    return read("changes", CHANGE | cells)


@pytest.mark.parametrize(("alters", "needed"), [("method", False), ("method;structure", True)])
def test_only_a_change_of_method_alone_goes_without_approval(alters, needed):
    assert changes.needs_approval(RULES, change(alters=alters), finnish=False) is needed


def test_a_mass_of_nothing_in_an_earlier_change_adds_nothing():
    found = changes.inclining(RULES, change(**MASSES), [change(**MASSES | {"added_kg": "9.5"})])
    assert (found.needed, found.working["change_pct"]) == (False, Decimal("1.95"))


@pytest.mark.parametrize(
    "earlier",
    [
        [{"inclined_on": "2025-12-31"}],
        [{"raised_on": "2026-03-01"}, {"added_kg": 0, "inclined_on": "2026-02-01"}],
    ],
)
def test_an_inclining_test_takes_in_no_change_that_came_after_it(earlier):
    before = [change(**MASSES | cells) for cells in earlier]
    assert changes.inclining(RULES, change(**MASSES, work_from="2026-06-01"), before).needed is True


def tank_tests(count):
    passed = [read("tank-tests", {"tank": "bow", "start_kpa": 2, "drop_kpa": 0, "duration_s": 30})]
    return {f"tank {number}": passed for number in range(count)}


def test_testing_more_tanks_than_the_type_states_leaves_none_untested():
    assert handover.tanks(RULES, design(SKIFF | {"air_tanks": 1}), tank_tests(2), DAY).verdict == "pass"


def test_a_decision_on_untested_tanks_is_bound_to_their_number():
    check = handover.tanks(RULES, design(SKIFF | {"air_tanks": 6}), tank_tests(1), DAY)
    assert [(fault.part, fault.value) for fault in faults_of(check)] == [("untested", "5")]


def test_a_repeat_that_fails_elsewhere_still_answers_the_part_that_it_passes():
    repeats = [[part("fail", "a"), part("pass", "b")], [part("pass", "a"), part("fail", "b")]]
    assert handover.unanswered(repeats) == repeats[1]


def test_a_blank_in_an_earlier_test_is_not_carried_into_its_repeat():
    repeats = [[part("missing", "a")], [part("pass", "b")]]
    assert handover.unanswered(repeats) == repeats[1]


def craft(tested=False, **cells):
    survey = read("lightweight-surveys", SURVEY | {"hull": "D"} | cells)
    return series.Craft("D", read("stability-tests", STABILITY) if tested else None, survey)


@pytest.mark.parametrize(
    ("between", "cells", "role"),
    [(3, {}, "exempt"), (4, {}, "needs-test"), (5, {}, "needs-test"), (0, {"surveyor": None}, "unsurveyed")],
)
def test_a_full_test_exempts_the_next_four_craft_that_are_surveyed(between, cells, role):
    earlier = [craft(tested=True), *[craft()] * between]
    assert series.place(RULES("stability.series"), earlier, craft(**cells)).role == role


def freeboard(fore, **craft):
    test = read("stability-tests", STABILITY | {"fore_port_mm": fore})
    checks = stability.checks(RULES, design(FERRY | craft), test)
    (mean,) = (each for check in checks for each in check.parts if each.id == "mean")
    return mean.verdict, mean.value


@pytest.mark.parametrize(
    ("fore", "verdict", "mean"),
    [("527.9", "fail", "439.97"), ("528", "pass", "440"), ("528.1", "pass", "440"), ("530", "pass", "440.7")],
)
def test_the_mean_freeboard_is_judged_exactly_and_shown_on_its_side_of_the_limit(fore, verdict, mean):
    assert freeboard(fore) == (verdict, Decimal(mean))


def test_a_mean_freeboard_exactly_on_a_limit_with_two_decimals_passes():
    assert freeboard("528.12", beam_m="2.2002") == ("pass", Decimal("440.04"))


def test_the_greater_of_the_heel_that_was_read_and_the_pendulums_counts():
    test = STABILITY | {"light_heel_deg": 11, "light_deflection_mm": 50}
    assert afloat(stability, "stability-tests", FERRY, test)["light"].verdict == "fail"


def test_a_u_tube_may_be_shorter_than_a_pendulum():
    test = read("stability-tests", STABILITY | {"device": "u-tube", "pendulum_mm": 300})
    assert worst(check.verdict for check in stability.checks(RULES, design(FERRY), test)) == "pass"


def test_the_red_mark_is_the_deflection_at_the_greatest_heel():
    assert stability.red_mark(RULES, read("stability-tests", STABILITY | {"pendulum_mm": 1000})).shown == Decimal(
        "176.327"
    )


@pytest.mark.parametrize(("heel", "gm"), [(2, "0.995"), (5, None)])
def test_gm_is_worked_out_only_from_a_small_heel(heel, gm):
    test = read("stability-tests", STABILITY | {"gm_weight_kg": 50, "gm_arm_m": 1, "gm_heel_deg": heel})
    line = stability.metacentric_height(RULES, test)
    assert (line and str(line.shown)) == gm


def test_a_type_that_lacks_its_persons_is_swamped_as_for_one():
    test = SWAMP | {"load_kg": "86.325"}
    found = afloat(swamping, "swamp-tests", SKIFF | {"persons": None}, test)
    assert {name: check.verdict for name, check in found.items()} == {"condition": "missing"}


def test_what_a_type_lacks_is_told_once_beside_the_failures_of_its_swamp_test():
    test = SWAMP | {"load_kg": 1, "buoyant_m3": "0.1", "boat_kg": 300}
    found = afloat(swamping, "swamp-tests", SKIFF | {"persons": None}, test)
    verdicts = {name: [each.verdict for each in check.parts] for name, check in found.items()}
    assert verdicts == {"condition": ["missing"], "buoyancy": ["fail"], "load": ["fail"]}


def test_a_type_that_lacks_every_figure_with_a_stand_in_still_fails_its_swamp_test():
    lacking = {"persons": None, "service": None, "engine": "inboard", "engine_kg": None}
    assert afloat(swamping, "swamp-tests", SKIFF | lacking, SWAMP | {"load_kg": 1})["load"].verdict == "fail"


def test_a_failed_swamp_test_records_the_limit_that_it_broke():
    test = SWAMP | {"gunwale_dry_pct": 60, "buoyant_m3": "0.4", "boat_kg": "326.88"}
    found = afloat(swamping, "swamp-tests", SKIFF, test)
    assert {name: faults_of(check)[0].limit[:6] for name, check in found.items()} == {
        "load": "66.666",
        "buoyancy": "0.5",
    }


def test_a_decision_on_a_swamp_test_covers_a_correction_that_is_nearer_the_limit():
    seen, later = (afloat(swamping, "swamp-tests", SKIFF, SWAMP | {"gunwale_dry_pct": dry})["load"] for dry in (50, 60))
    assert all_seen(faults_of(later), faults_of(seen))


@pytest.mark.parametrize(("highest", "waves"), [("1.5", ["0.5", "1", "1.5"]), ("1.7", ["0.5", "1", "1.5", "1.7"])])
def test_a_workboats_speeds_run_by_half_metres_up_to_its_greatest_wave(highest, waves):
    table = designs.speed_table(RULES, design(WORKBOAT | {"wave_m": highest}))
    assert [wave for wave, _speed in table] == [Decimal(each) for each in waves]


@pytest.mark.parametrize(("length", "swamped"), [("5.99", True), ("6", False), (None, True)])
def test_only_a_craft_under_6_m_or_of_unknown_length_comes_under_annex_a(length, swamped):
    assert designs.under_annex_a(RULES, design(SKIFF | {"length_m": length})) is swamped


@pytest.mark.parametrize("cells", [FERRY, FERRY | {"standards": "own", "engine_kw": 10}])
def test_neither_an_engine_alone_nor_the_open_craft_rules_alone_ask_for_a_sea_trial(cells):
    assert handover.sea_trial(RULES, design(cells), [], DAY) is None


@pytest.mark.parametrize(("beyond", "role"), [("0", "exempt"), ("0.01", "needs-test")])
def test_a_craft_whose_lightweight_deviates_by_exactly_the_limit_is_exempt(beyond, role):
    rule = RULES("stability.series")
    weight = 600 + 6 * rule["deviation_max_pct"] + Decimal(beyond)
    assert series.place(rule, [craft(tested=True)], craft(lightweight_kg=str(weight))).role == role


def test_a_type_that_lacks_its_engines_mass_is_swamped_as_without_an_engine():
    test = SWAMP | {"engine_swamp_kg": 0, "battery_swamp_kg": 0}
    found = afloat(swamping, "swamp-tests", SKIFF | {"engine": "inboard", "engine_kg": None}, test)
    assert {name: check.verdict for name, check in found.items()} == {"condition": "missing"}


def test_a_gunwale_that_is_dry_for_exactly_the_share_in_the_rule_fails():
    def rules(name):
        return RULES(name).stated_in(NAME, dry_thirds=Decimal("1.5")) if name == "swamp.load" else RULES(name)

    checks = swamping.checks(rules, design(SKIFF), read("swamp-tests", SWAMP | {"gunwale_dry_pct": 50}))
    assert [check.rule.id for check in checks if check.verdict == "fail"] == ["swamp.load"]


@pytest.mark.parametrize(
    ("conforms", "awaited", "expected"),
    [(None, [], None), (True, [], "pass"), (False, [], "fail"), (True, ["Keel"], "missing"), (False, ["Keel"], "fail")],
)
def test_a_hulls_own_nonconformity_outranks_what_its_refused_lot_still_asks(conforms, awaited, expected):
    latest = {} if conforms is None else {"Deck": inspection.Tick(conforms, "EX-0001")}
    check = inspection.hull(RULES("inspection.lot"), latest, awaited)
    assert (check and check.verdict) == expected

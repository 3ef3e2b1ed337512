import csv
import random

import pytest

from qms.core.errors import Refused
from qms.storage.derived import Finding, HullState
from qms.subjects.laminating.records import Specimen
from tests.support.cast import BUILDER, DATA
from tests.support.laminated import SOUND, hull, laminate, specimens

TENSILE, GLASS = "tensile_strength_mpa", "glass_content_pct"
WEAK = {TENSILE: [80] * 5}
FLEET = [
    hull("L1"),
    hull("L2", "2026-03-05"),
    hull("L9", "2026-03-06"),
    hull("L10", "2026-03-06"),
    hull("X1", design="G2"),
]
CASES = [
    *[
        (name, values, verdict)
        for name, limit in zip(SOUND, (90, 7000, 120, 7000), strict=False)
        for values, verdict in (([limit] * 5, None), ([limit] * 4 + [limit - 0.5], "fail"))
    ],
    (TENSILE, [89] * 3 + [100] * 7, None),
    (TENSILE, [89] * 4 + [100] * 9, "fail"),
    (TENSILE, [100] * 4, "missing"),
    (TENSILE, [100] * 5 + [None], "missing"),
    (TENSILE, [80] * 5 + [None], "fail"),
    (TENSILE, [], "missing"),
    (GLASS, [27, 31], None),
    (GLASS, [36, 40], None),
    (GLASS, [26.99, 28], "fail"),
    (GLASS, [39, 40.01], "fail"),
    (GLASS, [30, 34.01], "fail"),
    (GLASS, [32], "missing"),
    (GLASS, [41], "fail"),
]


def verdicts(bench, number):
    return {rule: verdict for rule, verdict in bench.findings(number).items() if rule.startswith("laminate.")}


def untested(bench):
    return {row.subject for row in bench.all(Finding) if row.judge == "laminate" and row.verdict == "missing"}


def test_each_property_is_judged_on_its_limit_and_just_past_it(empty):
    rows = [row for n, (name, values, _) in enumerate(CASES) for row in specimens(f"L{n}", SOUND | {name: values})]
    laminate(empty, hulls=[hull(f"L{n}") for n in range(len(CASES))], laminate_tests=rows)
    for n, (name, values, verdict) in enumerate(CASES):
        rule = "laminate." + name.rpartition("_")[0].replace("_", "-")
        assert verdicts(empty, f"L{n}") == ({rule: verdict} if verdict else {}), (name, values)
    assert empty.faults() == []


@pytest.mark.parametrize("retest", [{"tested_on": "2026-04-08"}, {"tested_on": "2026-03-20"}, {"test": "B"}])
def test_a_passing_retest_neither_hides_nor_dilutes_a_failure(empty, retest):
    laminate(empty, laminate_tests=specimens(values=SOUND | {TENSILE: [89, 89, 100, 100, 100]}))
    (before,) = empty.all(Finding)
    empty.enter("laminate-tests", *specimens(values={TENSILE: [130] * 10}, **retest))
    assert empty.all(Finding) == [before]
    assert (before.verdict, empty.status("L1"), empty.faults()) == ("fail", "held", [])


@pytest.mark.parametrize(("abandoned", "status"), [([100, 100], "ready"), ([100, 60], "incomplete")])
def test_an_abandoned_test_is_passed_over_only_if_it_was_going_well(empty, abandoned, status):
    laminate(empty).enter("laminate-tests", *specimens(values={TENSILE: abandoned}, tested_on="2026-03-20"))
    assert (empty.status("L1"), empty.faults()) == (status, [])


def test_a_short_test_names_its_low_specimens(empty):
    laminate(empty, laminate_tests=specimens(values=SOUND | {TENSILE: [90, 60]}))
    assert "has 2 of 5 specimens; Already below 90 MPa: 60 (" in empty.message("L1", "laminate.tensile-strength")


def test_a_worse_specimen_is_another_failure_than_the_one_decided_on(empty):
    laminate(empty, laminate_tests=specimens(values=SOUND | {TENSILE: [89, 89, 130, 130, 130]}))
    (before,) = empty.all(Finding)
    empty.enter("laminate-tests", *specimens(values={TENSILE: [70]}), reason="Misread")
    assert empty.all(Finding)[0].fingerprint != before.fingerprint


def test_a_failed_test_of_a_type_holds_all_its_hulls_under_one_nonconformity(empty):
    laminate(empty, hulls=FLEET, laminate_tests=specimens(values=SOUND | WEAK, stands_for="type"))
    empty.enter("hulls", hull("L11", "2026-05-01"))
    assert empty.held() == {"L1", "L2", "L9", "L10", "L11"}
    assert (len(empty.nonconformities()), untested(empty), empty.faults()) == (1, {"X1"}, [])


def test_a_run_goes_by_day_and_number_and_follows_corrections(empty):
    laminate(empty, hulls=FLEET, laminate_tests=specimens("L2", stands_for="run", run_from="L2", run_to="L9"))
    assert untested(empty) == {"L1", "L10", "X1"}
    empty.enter("hulls", hull("L9", "2026-03-07"), reason="Wrong day")
    assert (untested(empty), empty.faults()) == ({"L1", "X1"}, [])
    empty.enter("laminate-tests", *specimens("L2", run_to="L2"), reason="The run was shorter")
    assert (untested(empty), empty.faults()) == ({"L1", "L9", "L10", "X1"}, [])


def test_a_specimen_added_to_a_wide_test_reaches_its_hulls_and_so_does_voiding(empty):
    laminate(empty, hulls=FLEET[:2], laminate_tests=specimens(stands_for="type"))
    empty.enter("laminate-tests", specimens(values={GLASS: [32, 33, 45]})[2], by=BUILDER)
    assert (empty.held(), empty.faults()) == ({"L1", "L2"}, [])
    empty.enter("laminate-tests", specimens(values={GLASS: [32, 33, 34]})[2], reason="Mistyped", by=BUILDER)
    assert len(empty.waiting()) == 1
    empty.void("laminate-tests", *(row.key for row in empty.all(Specimen)))
    assert (untested(empty), empty.held(), empty.faults()) == ({"L1", "L2"}, {"L1", "L2"}, [])


def test_a_hulls_own_pass_does_not_outweigh_its_types_failure(empty):
    laminate(empty, hulls=FLEET[:2]).enter("laminate-tests", *specimens("L2", WEAK, stands_for="type"))
    assert "test of 2026-04-01 on L2" in empty.message("L1", "laminate.tensile-strength")
    assert (empty.status("L1"), empty.faults()) == ("held", [])


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"stands_for": "type"}, "Only a QA manager"),
        ({"stands_for": "run", "run_from": "L1"}, "needs its first and its last"),
        ({"run_from": "L1"}, "Only a test that stands for a run"),
        ({"stands_for": "run", "run_from": "L2", "run_to": "L1"}, "L1 was built before L2"),
        ({"stands_for": "run", "run_from": "L1", "run_to": "X1"}, "X1 is not of the type G1"),
        ({"hull": "M1-1"}, "not a laminated hull"),
        ({"value": "101"}, "cannot be true"),
    ],
)
def test_what_cannot_be_true_of_a_specimen_is_refused(bench, cells, message):
    laminate(bench, hulls=FLEET, laminate_tests=[]).mould("M1-1")
    with pytest.raises(Refused, match=message):
        bench.enter("laminate-tests", specimens(values={GLASS: [32]})[0] | cells, by=BUILDER)


def test_a_tested_hull_cannot_be_turned_into_another_process(bench):
    with pytest.raises(Refused, match="has a lay-up or laminate tests"):
        laminate(bench).enter("hulls", hull="L1", type="R360", reason="Wrong type")


def test_a_types_test_that_a_builder_carries_to_another_type_passes_no_hull_unseen(empty):
    laminate(empty, hulls=FLEET, laminate_tests=specimens(stands_for="type"))
    empty.enter("hulls", hull="L1", type="G2", reason="Wrong type", by=BUILDER)
    assert (empty.waiting(), "ready" in {row.status for row in empty.all(HullState)}) == ({"L1"}, False)


def test_a_laminate_must_be_as_strong_as_its_type_claims_for_f1(empty):
    laminate(empty).enter("types", type="G1", flexural_mpa="150")
    assert empty.status("L1") == "ready"
    empty.enter("types", type="G1", flexural_mpa="150.1", reason="As calculated")
    assert (empty.findings("L1"), empty.faults()) == ({"design.laminate": "fail"}, [])


def rows_of(path):
    return list(csv.DictReader((DATA / "sample-yard" / path).read_text(encoding="utf-8").splitlines()))


def test_the_sample_yard_gives_its_expected_results_in_any_order(empty):
    for name in ("types", "moulds", "hulls", "laminate-tests"):
        rows = rows_of(f"laminated/{name}.csv")
        random.Random(1).shuffle(rows)
        empty.enter(name, *rows)
    found = {(f.subject, f.rule, f.verdict) for f in empty.all(Finding) if f.judge == "laminate" or f.verdict == "fail"}
    assert found == {tuple(row.values()) for row in rows_of("expected/laminated-findings.csv")}
    assert empty.held() == {row["hull"] for row in rows_of("expected/laminated-held.csv")}
    assert empty.faults() == []


def test_specimens_dated_before_their_hull_pass_no_hull(empty):
    laminate(empty, hulls=FLEET[:2], laminate_tests=specimens("L2", tested_on="2026-03-05", stands_for="type"))
    assert empty.status("L1") == "ready"
    empty.enter("hulls", hull="L2", built_on="2026-03-06", reason="Mistyped")
    assert "before L2 was built" in empty.message("L1", "laminate.glass-content")
    assert (empty.status("L1"), empty.faults()) == ("incomplete", [])


def test_a_failed_retest_reaches_the_hulls_that_rest_on_the_first_test(empty):
    laminate(empty, hulls=FLEET, laminate_tests=specimens("L2", stands_for="run", run_from="L2", run_to="L9"))
    empty.enter("laminate-tests", *specimens("L2", WEAK, "2026-04-09"), by=BUILDER)
    assert (empty.held(), len(empty.nonconformities())) == ({"L2", "L9"}, 1)
    empty.enter("laminate-tests", *specimens("L2", SOUND, "2026-04-09"), reason="Mistyped", by=BUILDER)
    assert empty.waiting()


def test_a_passed_retest_stands_only_for_its_own_hull(empty):
    unfinished = SOUND | {"tensile_strength_mpa": [100]}
    laminate(empty, hulls=FLEET[:2], laminate_tests=specimens(values=unfinished, stands_for="type"))
    empty.enter("laminate-tests", *specimens(tested_on="2026-04-09"), by=BUILDER)
    assert {row.subject for row in empty.all(Finding) if row.rule == "laminate.tensile-strength"} == {"L2"}

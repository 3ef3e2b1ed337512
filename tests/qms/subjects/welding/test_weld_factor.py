"""Destructive tests, and the hulls that they stand for."""

import pytest

from qms.core.errors import Refused
from tests.support.cast import BUILDER, QA_TOKEN
from tests.support.welding import CERTIFICATE, weld


def pull(shop, test, *strengths, tested_on="2026-05-01", **cells):
    shared = {"test": test, "procedure": "E1", "tested_on": tested_on, "parent_strength_mpa": "21"} | cells
    shop.enter("weld-tests", *(shared | {"specimen": n, "strength_mpa": each} for n, each in enumerate(strengths)))


@pytest.mark.parametrize(
    ("process", "strengths", "verdict"),
    [
        ("extrusion", ["16.7", "16.8", "16.9"], None),
        ("extrusion", ["16.7", "16.8", "16.89"], "fail"),
        ("hot-gas", ["16.8"], None),
        ("hot-gas", ["16.79"], "fail"),
        ("butt", ["18.9"], None),
        ("butt", ["18.89"], "fail"),
        ("extrusion", ["20", ""], "missing"),
        ("extrusion", ["10", ""], "fail"),
    ],
)
def test_the_weld_factor_is_the_mean_strength_over_the_parent_sheets(shop, process, strengths, verdict):
    pull(shop, "T1", *strengths)
    shop.enter("procedures", procedure="E1", process=process, reason="As the WPS says")
    assert shop.findings("T1").get("weld.factor") == verdict


def test_specimens_of_parent_sheet_give_its_strength(shop):
    pull(shop, "T1", "18", parent_strength_mpa="")
    assert shop.findings("T1") == {"weld.factor": "missing"}
    shop.enter(
        "weld-tests", test="T1", specimen="P", piece="parent", strength_mpa="24", procedure="E1", tested_on="2026-05-01"
    )
    assert shop.message("T1", "weld.factor").startswith("Weld factor (18.00 over 24.00 MPa) 0.75 is 0.05 below")


def test_a_failed_test_holds_the_welds_between_the_passed_tests_around_it(shop):
    for hull, month in (("H1", 2), ("H2", 4), ("H3", 6)):
        weld(shop, f"J{month}", hull=hull, welded_at=f"2026-0{month}-10 09:00")
    pull(shop, "before", "20", tested_on="2026-03-01")
    pull(shop, "after", "20", tested_on="2026-07-01", welded_on="2026-06-01")
    pull(shop, "bad", "10")
    assert shop.held() == {"H2"}
    shop.void("weld-tests", "after|0")
    assert shop.held() == {"H2", "H3"}


@pytest.mark.parametrize(
    ("scope", "held"),
    [({}, {"H1", "H2"}), ({"hull": "H2"}, {"H2"}), ({"welder": "W-01"}, {"H1", "H2"}), ({"welder": "W-02"}, set())],
)
def test_a_test_may_stand_for_one_hull_or_one_welder_and_reaches_later_welds(shop, scope, held):
    shop.enter("qualifications", CERTIFICATE | {"welder": "W-02", "certificate": "Q2"})
    weld(shop, "J1")
    pull(shop, "bad", "10", **scope)
    weld(shop, "J2", hull="H2", welded_at="2026-06-01 09:00")
    assert shop.held() == held


def test_one_welders_pass_does_not_answer_for_another(shop):
    pull(shop, "bad", "10", tested_on="2026-02-01")
    pull(shop, "good", "20", tested_on="2026-03-01", welder="W-02")
    weld(shop, "J1")
    assert shop.held() == {"H1"}


def test_the_specimens_of_a_test_must_agree(shop):
    pull(shop, "T1", "20")
    with pytest.raises(Refused, match="differ in: Tested on"):
        shop.enter("weld-tests", test="T1", specimen="9", procedure="E1", tested_on="2026-05-02")


def test_a_weld_may_be_later_than_the_passed_test_of_its_own_day(shop):
    weld(shop, "J1", welded_at="2026-04-12 23:59")
    weld(shop, "J2", hull="H2", welded_at="2026-04-13 00:00")
    pull(shop, "good", "20", tested_on="2026-04-13")
    pull(shop, "bad", "10")
    assert shop.held() == {"H2"}


@pytest.mark.parametrize("by", [BUILDER, QA_TOKEN])
@pytest.mark.parametrize(
    ("cells", "reviewed"),
    [
        ({"hull": "H2"}, True),
        ({"specimen": "1", "welder": "W-02"}, True),
        ({"tested_on": "2026-01-01"}, True),
        ({"specimen": "1"}, False),
    ],
)
def test_a_failed_test_is_added_to_freely_but_narrowed_only_under_review(shop, cells, reviewed, by):
    pull(shop, "bad", "10")
    row = {"test": "bad", "specimen": "0", "procedure": "E1", "tested_on": "2026-05-01", "strength_mpa": "10"}
    shop.enter("weld-tests", row | cells, reason="Mistyped", by=by)
    assert bool(shop.waiting()) == reviewed


def test_a_failed_test_of_an_unknown_welder_stands_for_every_welder(shop):
    weld(shop, "J1")
    pull(shop, "misspelt pass", "20", tested_on="2026-04-20", welder="W01")
    pull(shop, "bad", "10", welder="W01")
    assert shop.held() == {"H1"}
    assert "No certificate names the welder W01" in shop.message("bad", "weld.factor")
    shop.enter("qualifications", CERTIFICATE | {"welder": "W01", "certificate": "Q2"})
    weld(shop, "J2", hull="H2")
    assert shop.held() == {"H1"}


def test_a_pass_on_a_machine_that_cannot_be_trusted_does_not_bound_a_failure(shop):
    shop.enter("instruments", instrument="TM", kind="testing-machine")
    shop.enter("calibrations", instrument="TM", calibrated_on="2026-01-01", valid_until="2026-12-31", found_ok="yes")
    weld(shop, "J1")
    pull(shop, "good", "20", tested_on="2026-04-20", instruments="TM")
    pull(shop, "bad", "10")
    assert shop.held() == set()
    shop.void("calibrations", "TM|2026-01-01")
    assert shop.held() == {"H1"}

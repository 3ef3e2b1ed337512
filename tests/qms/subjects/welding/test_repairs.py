"""A failed weld frees its hull only through a new weld that passes."""

import pytest

from qms.core.errors import Refused
from qms.gate.decisions import Ruling, dispose, reinspect, withdraw
from qms.gate.nonconformities import raise_by_hand
from qms.gate.review_reach import waiting_reviews
from qms.gate.reviews import put_back
from qms.subjects.welding.records import WeldSpecimen
from tests.support.cast import BUILDER, LOT, QA
from tests.support.welding import CERTIFICATE, NDT, WELD, sign, weld

REPAIR = {"replaces": "J1", "welded_at": "2026-04-14 09:00"}


def decide(shop, action="repair"):
    """Disposes of the newest nonconformity."""
    number = max(row.key for row in shop.nonconformities())
    with shop.yard.write(QA) as tx:
        return dispose(tx, number, Ruling(action, "Cut out and weld again", ["H1"]))


def inspect(shop, decision, passed="yes"):
    with shop.yard.write(QA) as tx:
        reinspect(tx, decision.nonconformity, "H1", {"inspected_on": "2026-12-15", "passed": passed, "found": "Seen"})


@pytest.mark.parametrize("action", ["repair", "rework"])
def test_the_hull_is_freed_once_a_replacing_weld_has_all_its_evidence(shop, action):
    weld(shop, "J1", welder="W-99")
    decision = decide(shop, action)
    inspect(shop, decision, passed="no")
    with pytest.raises(Refused, match="No weld on record replaces J1"):
        inspect(shop, decision)
    shop.enter("welds", WELD | REPAIR | {"weld": "J2"})
    with pytest.raises(Refused, match="The repair J2 has not passed"):
        inspect(shop, decision)
    shop.enter("weld-ndt", NDT | {"weld": "J2"})
    sign(shop, "H1")
    assert shop.status("H1") == "held"
    inspect(shop, decision)
    assert (shop.status("H1"), shop.findings("J1")) == ("ready", {"weld.welder": "fail"})


def test_a_repair_that_fails_needs_a_repair_of_its_own(shop):
    weld(shop, "J1", tight="no")
    first = decide(shop)
    weld(shop, "J2", gas_c="310", **REPAIR)
    second = decide(shop)
    with pytest.raises(Refused, match="The repair J2 has not passed"):
        inspect(shop, first)
    weld(shop, "J3", replaces="J2", welded_at="2026-04-15 09:00")
    sign(shop, "H1")
    inspect(shop, first)
    assert shop.status("H1") == "held"
    inspect(shop, second)
    assert shop.status("H1") == "ready"


def test_the_repair_that_freed_a_hull_stays_while_the_decision_does(shop):
    weld(shop, "J1", tight="no")
    weld(shop, "J2", **REPAIR)
    decision = decide(shop)
    inspect(shop, decision)
    shop.void("weld-ndt", "J2|ultrasonic|2026-12-14")
    with pytest.raises(Refused, match="Withdraw that decision first"):
        shop.void("welds", "J2")
    with shop.yard.write(QA) as tx:
        withdraw(tx, decision.key, "The repair was never made")
    shop.void("welds", "J2")
    assert shop.status("H1") == "held"


def test_only_a_qa_manager_corrects_the_weld_tests_of_a_hull_that_left(shop):
    weld(shop, "J1")
    shop.enter("departures", hull="H1", left_on="2026-12-15")
    with pytest.raises(Refused, match="Only a QA manager corrects"):
        shop.enter("weld-ndt", NDT | {"weld": "J1", "level": "B"}, reason="Mistyped", by=BUILDER)
    shop.enter("weld-ndt", NDT | {"weld": "J1", "tested_on": "2026-12-15", "passed": "no"}, by=BUILDER)
    assert shop.held() == {"H1"}


def spoil_rod(shop, how):
    shop.enter("lots", LOT | {"lot": "R2", "material": "R", "density_g_cm3": "0.955", "melt_index_g10min": "0.3"})
    weld(shop, "J1")
    if how == "by rule":
        shop.enter("lots", lot="R1", pigment_pct="6", reason="Laboratory result")
    else:
        with shop.yard.write(QA) as tx:
            raise_by_hand(tx, title="Wet", description="Seen", subject=("lots", "R1"))
    return decide(shop)


@pytest.mark.parametrize("how", ["by rule", "by hand"])
def test_a_new_weld_from_the_failed_rod_holds_a_repaired_hull_again(shop, how):
    decision = spoil_rod(shop, how)
    weld(shop, "J2", rod_lot="R2", **REPAIR)
    inspect(shop, decision)
    weld(shop, "J3", rod_lot="R2")
    assert shop.held() == set()
    weld(shop, "J4", rod_lot="R1")
    assert shop.held() == {"H1"}


@pytest.mark.parametrize("how", ["by rule", "by hand"])
def test_a_repair_that_was_made_with_the_failed_rod_does_not_pass(shop, how):
    decision = spoil_rod(shop, how)
    weld(shop, "J2", **REPAIR)
    with pytest.raises(Refused, match="changed after the decision"):
        inspect(shop, decision)


def fail_test(shop):
    test = {"test": "T1", "procedure": "E1", "welder": "W-01", "tested_on": "2026-04-13", "parent_strength_mpa": "22"}
    shop.enter("weld-tests", *(test | {"specimen": n, "strength_mpa": "10"} for n in "123"), by=BUILDER)
    return test


def test_a_new_weld_by_a_welder_whose_test_still_fails_holds_a_repaired_hull_again(shop):
    shop.enter("qualifications", CERTIFICATE | {"welder": "W-02", "certificate": "Q2"})
    weld(shop, "J1")
    fail_test(shop)
    decision = decide(shop)
    weld(shop, "J2", welder="W-02", **REPAIR)
    inspect(shop, decision)
    assert shop.held() == set()
    weld(shop, "J3", welded_at="2026-04-20 09:00")
    assert shop.held() == {"H1"}


def test_the_specimens_of_one_test_are_put_back_together(shop):
    test = fail_test(shop) | {"welder": "W-02"}
    shop.enter("weld-tests", *(test | {"specimen": n} for n in "123"), by=BUILDER, reason="Wrong name")
    with shop.yard.write(QA) as tx:
        put_back(tx, [review.key for review in waiting_reviews(tx)], "It was W-01")
    assert {row.welder for row in shop.all(WeldSpecimen)} == {"W-01"}

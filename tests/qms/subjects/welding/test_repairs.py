"""A failed weld frees its hull only through a new weld that passes."""

import pytest

from qms.core.errors import Refused
from qms.gate.decisions import Ruling, dispose, reinspect, withdraw
from tests.support.cast import BUILDER, QA
from tests.support.welding import NDT, WELD, sign, weld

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

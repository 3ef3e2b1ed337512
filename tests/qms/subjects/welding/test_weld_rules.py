"""A weld's procedure, inspection, tests, lots and repairs, and the signature for a hull's welds."""

import pytest

from qms.core.errors import Forbidden, Refused
from qms.gate.trace import lots_of
from qms.subjects.welding.services import sign_welds
from tests.support.cast import AUDITOR, BUILDER
from tests.support.welding import NDT, NDT_CLAUSE, PROCEDURE, WELD, sign, weld

LATER = "2026-04-14 09:00"


@pytest.mark.parametrize(
    ("changes", "found"),
    [
        ({"gas_c": "250"}, {}),
        ({"gas_c": "249.9"}, {"weld.procedure": "fail"}),
        ({"gas_c": "300", "melt_c": "999"}, {}),
        ({"gas_c": "300.1"}, {"weld.procedure": "fail"}),
        ({"gas_c": ""}, {"weld.procedure": "missing"}),
        ({"visual_ok": "no", "tight": ""}, {"weld.inspection": "fail"}),
        ({"tight": "no"}, {"weld.inspection": "fail"}),
        ({"tight": ""}, {"weld.inspection": "missing"}),
        ({"procedure": ""}, dict.fromkeys(["weld.procedure", "weld.welder", "weld.ndt"], "missing")),
    ],
)
def test_a_weld_keeps_its_procedure_and_is_inspected(shop, changes, found):
    weld(shop, "J1", **changes)
    sign(shop, "H1")
    assert shop.findings("J1") == found
    assert shop.status("H1") == ("held" if "fail" in found.values() else "incomplete" if found else "ready")


@pytest.mark.parametrize(
    ("cells", "fails"),
    [
        ({"valid_from": "2026-04-13", "valid_until": "2026-04-13", "thickness_max_mm": "15"}, False),
        ({"valid_from": "2026-04-14"}, True),
        ({"valid_until": "2026-04-12"}, True),
        ({"thickness_max_mm": "14.9"}, True),
    ],
)
def test_a_corrected_procedure_judges_its_welds_again(shop, cells, fails):
    weld(shop, "J1")
    shop.enter("procedures", procedure="E1", reason="As the WPS says", **cells)
    assert shop.findings("J1") == ({"weld.procedure": "fail"} if fails else {})


@pytest.mark.parametrize(
    ("test", "verdict"),
    [
        ({"level": "B"}, None),
        ({"tested_on": "2026-04-13"}, None),
        ({"tested_on": "2026-04-12"}, "missing"),
        ({"level": "D"}, "missing"),
        ({"level": ""}, "missing"),
        ({"passed": ""}, "missing"),
        ({"method": "ultrasonic"}, None),  # The weld itself is ticked as visually sound.
        ({"method": "ultrasonic", "passed": "no"}, "fail"),
    ],
)
def test_the_test_that_the_procedure_calls_for_must_pass(shop, test, verdict):
    shop.enter("welds", WELD | {"weld": "J1"})
    shop.enter("weld-ndt", NDT | {"weld": "J1"} | test)
    assert shop.findings("J1").get("weld.ndt") == verdict


def test_a_later_pass_does_not_undo_a_failed_test(shop):
    weld(shop, "J1")
    shop.enter("weld-ndt", NDT | {"weld": "J1", "tested_on": "2026-05-01", "passed": "no"})
    assert shop.findings("J1") == {"weld.ndt": "fail"}


def test_testing_is_missing_until_the_procedure_says_which_tests_on_which_welds(shop):
    shop.enter("procedures", PROCEDURE | {"procedure": "E2"})
    welds = [WELD | {"weld": f"J-{flag}", "procedure": "E2", "structural": flag} for flag in ("no", "")]
    shop.enter("welds", *welds)
    assert shop.findings("J-no") == {"weld.ndt": "missing"}
    shop.enter("procedures", NDT_CLAUSE | {"procedure": "E2", "ndt_on": "structural"})
    assert (shop.findings("J-no"), shop.findings("J-")) == ({}, {"weld.ndt": "missing"})


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"welded_at": "2026-04-13 23:59"}, None),
        ({"welded_at": "2026-04-14 00:00"}, "fail"),
        ({"welded_at": "2026-04-12 23:59"}, "fail"),
        ({"sheet_lot_2": "R1"}, "fail"),
        ({"rod_lot": "S1"}, "fail"),
        ({"rod_lot": ""}, "missing"),
        ({"sheet_lot": ""}, "missing"),
    ],
)
def test_lots_are_judged_on_the_day_of_the_weld(shop, changes, verdict):
    weld(shop, "J1", **changes)
    shop.enter("lots", lot="R1", received_on="2026-04-13", use_by="2026-04-13", reason="As the label says")
    assert shop.findings("H1").get("lot.use") == verdict


def test_a_butt_weld_needs_no_rod(shop):
    weld(shop, "J1", rod_lot="")
    shop.enter("procedures", procedure="E1", process="butt", reason="As the WPS says")
    assert "lot.use" not in shop.findings("H1")


def test_a_bad_rod_lot_holds_the_hulls_welded_with_it(shop):
    weld(shop, "J1")
    shop.enter("lots", lot="R1", density_g_cm3="0.94", reason="Laboratory result")
    with shop.yard.read() as tx:
        assert list(lots_of(tx, "H1")) == ["R1", "S1"]
    assert shop.held() == {"H1"}


def test_a_weld_on_a_moulded_hull_needs_no_sheet_and_no_signature(shop):
    shop.set_up().mould("M1-1")
    weld(shop, "J1", hull="M1-1", sheet_lot="")
    assert shop.status("M1-1") == "ready"
    weld(shop, "J2", hull="M1-1", sheet_lot="", tight="no")
    assert shop.status("M1-1") == "held"


def test_a_signature_lapses_when_a_weld_is_added_moved_or_voided(shop):
    assert shop.findings("H1") == {"weld.record": "missing"}
    weld(shop, "J1")
    sign(shop, "H1")
    assert shop.status("H1") == "ready"
    weld(shop, "J0", welded_at="2026-02-01 09:00")
    assert shop.status("H1") == "incomplete"
    assert shop.message("H1", "weld.record").endswith("signed on 2026-12-15: J0 (BKI 4.C.4.4)")
    sign(shop, "H1")
    assert shop.status("H1") == "ready"
    shop.enter("welds", weld="J0", hull="H2", reason="Wrong hull")
    assert shop.status("H1") == "incomplete"
    sign(shop, "H2")
    shop.void("weld-ndt", "J0|ultrasonic|2026-12-14")
    shop.void("welds", "J0")
    assert shop.findings("H2") == {"weld.record": "missing"}


def test_nobody_signs_for_a_list_that_they_have_not_seen(shop):
    weld(shop, "J1")
    weld(shop, "J2")
    with pytest.raises(Refused, match="changed in the meantime"), shop.yard.write(BUILDER) as tx:
        sign_welds(tx, "H1", ["J1"], True)
    with pytest.raises(Refused, match="No weld is on record"):
        sign(shop, "H2")
    with pytest.raises(Forbidden), shop.yard.write(AUDITOR) as tx:
        sign_welds(tx, "H1", ["J1", "J2"], True)
    with pytest.raises(Forbidden):
        shop.enter("weld-signoffs", hull="H1", welds="J1; J2")


def test_a_second_signature_does_not_undo_a_flawed_surface(shop):
    weld(shop, "J1")
    sign(shop, "H1", surface_ok=False)
    sign(shop, "H1")
    assert shop.findings("H1") == {"weld.surface": "fail"}


def test_a_replaced_weld_keeps_its_failure_and_its_hold_but_not_its_gaps(shop):
    shop.enter("welds", WELD | {"weld": "J1", "welder": "W-99", "tight": ""})
    weld(shop, "J2", replaces="J1", welded_at=LATER)
    assert (shop.findings("J1"), shop.status("H1")) == ({"weld.welder": "fail"}, "held")
    shop.void("weld-ndt", "J2|ultrasonic|2026-12-14")
    shop.void("welds", "J2")
    assert shop.findings("J1") == {"weld.welder": "fail", "weld.inspection": "missing", "weld.ndt": "missing"}


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"weld": "J2", "hull": "H2"}, "another hull"),
        ({"weld": "J1", "hull": "H2"}, "another hull"),
        ({"weld": "J1", "welded_at": LATER}, "must be welded later"),
        ({"weld": "J1", "replaces": "J2"}, "must be welded later"),
        ({"weld": "J2", "replaces": "J2"}, "must be welded later"),
        ({"weld": "J2", "structural": "no"}, "a structural weld too"),
        (WELD | {"weld": "J3;4"}, "semicolon"),
    ],
)
def test_a_repair_is_a_later_weld_on_the_same_hull(shop, cells, message):
    shop.enter("welds", WELD | {"weld": "J2", "replaces": "J1", "welded_at": LATER}, WELD | {"weld": "J1"})
    with pytest.raises(Refused, match=message):
        shop.enter("welds", cells, reason="Typed wrongly")


def test_a_laminated_hull_has_no_welds(shop):
    shop.enter("types", type="G", process="laminated")
    shop.enter("hulls", hull="G1", type="G", built_on="2026-01-05")
    with pytest.raises(Refused, match="laminated hulls have no welds"):
        weld(shop, "J1", hull="G1")

import pytest

from qms.core.errors import Refused
from qms.gate.trace import lots_of
from tests.support.laminated import GRADES, LAYUP, LOTS, hull, laminate, records, specimens

CASES = [
    ({"gelcoat_min_mm": "0.3", "gelcoat_max_mm": "0.5"}, {}),
    ({"gelcoat_min_mm": "0.29"}, {"gelcoat": "fail"}),
    ({"gelcoat_max_mm": "0.51", "gelcoat_min_mm": None}, {"gelcoat": "fail"}),
    ({"gelcoat_max_mm": None}, {"gelcoat": "missing"}),
    ({"gelcoat_at": "2026-03-03 10:00"}, {"climate-log": "missing"}),
    ({"gelcoat_at": "2026-03-03 09:59"}, {"climate-log": "missing", "gelcoat-wait": "fail"}),
    ({"gelcoat_at": None}, {"gelcoat-wait": "missing", "lots": "missing"}),
    ({"conditioned_from": "2026-03-02 10:00"}, {}),
    ({"conditioned_from": "2026-03-02 10:01"}, {"conditioning": "fail"}),
    ({"conditioned_from": None}, {"conditioning": "missing"}),
    ({"conditioned_from": "2026-02-01 10:00"}, {"lots": "fail"}),
    ({"overlap_mm": "50"}, {}),
    ({"overlap_mm": "49.9"}, {"overlap": "fail"}),
    ({"overlap_mm": None}, {"overlap": "missing"}),
    ({"overlap_mm": None, "method": "spray"}, {}),
    ({"hardener_pct": "1", "gelcoat_hardener_pct": "2.5"}, {}),
    ({"hardener_pct": "0.99"}, {"hardener": "fail"}),
    ({"gelcoat_hardener_pct": "2.51"}, {"hardener": "fail"}),
    ({"accelerator_pct": "0.3"}, {"hardener": "missing"}),
    ({"method": None}, {"method": "missing"}),
    ({"method": "infusion"}, {"method": "missing"}),
    ({"method": "infusion", "method_approval": "A-7"}, {}),
    ({"laminate_sound": "no"}, {"workmanship": "fail"}),
    ({"schedule_followed": None}, {"workmanship": "missing"}),
    ({"glass_lot": None}, {"lots": "missing"}),
    ({"core_kg": "4"}, {"lots": "missing"}),
    ({"glass_lot": "UP1"}, {"lots": "fail"}),
    ({"lot_2": "P1"}, {"lots": "fail"}),
    ({"resin_lot": None}, {"lots": "missing", "hardener": "missing", "gelcoat-toughness": "missing"}),
    ({"workshop": None}, {"climate-log": "missing"}),
    ({"finished_at": None}, {"climate-log": "missing"}),
]


def test_each_step_is_judged_on_its_limit_and_just_past_it(bench):
    layups = [LAYUP | {"hull": f"L{n}"} | cells for n, (cells, _expected) in enumerate(CASES)]
    hulls = [hull(row["hull"]) for row in layups]
    laminate(bench, hulls=hulls, layups=layups, laminate_tests=specimens(stands_for="type"))
    for n, (cells, expected) in enumerate(CASES):
        assert bench.findings(f"L{n}") == {f"layup.{rule}": verdict for rule, verdict in expected.items()}, cells
    assert bench.faults() == []


@pytest.mark.parametrize("order", [("layups", "climate", "laminate-tests"), ("laminate-tests", "climate", "layups")])
def test_a_hull_is_ready_only_with_its_layup_its_climate_and_its_tests(empty, order):
    laminate(empty, layups=[], climate=[], laminate_tests=[])
    for name in order:
        assert empty.status("L1") == "incomplete"
        empty.enter(name, *records()[name])
    assert empty.status("L1") == "ready"
    empty.void("layups", "L1")
    assert (empty.findings("L1"), empty.faults()) == ({"layup.record": "missing"}, [])


def test_a_lot_must_be_in_date_until_laminating_ends(empty):
    laminate(empty, layups=[LAYUP | {"finished_at": "2026-03-05 00:30"}])
    empty.enter("lots", {"lot": "UP1", "use_by": "2026-03-05"}, {"lot": "GC1", "use_by": "2026-03-04"}, reason="Label")
    assert "layup.lots" not in empty.findings("L1")
    empty.enter("lots", lot="UP1", use_by="2026-03-04", reason="Label")
    assert (empty.findings("L1")["layup.lots"], empty.faults()) == ("fail", [])


def test_the_hulls_that_took_an_expired_lot_share_one_nonconformity(empty):
    laminate(empty, hulls=[hull("L1"), hull("L2")], layups=[LAYUP, LAYUP | {"hull": "L2"}])
    empty.enter("lots", lot="UP1", use_by="2026-03-03", reason="Label")
    assert (empty.held(), len(empty.nonconformities())) == ({"L1", "L2"}, 1)


def test_the_gelcoat_must_stretch_a_point_more_than_the_resin(empty):
    laminate(empty, hulls=[hull("L1"), hull("L2")], layups=[LAYUP, LAYUP | {"hull": "L2"}])
    empty.enter("materials", material="UP", elongation_pct="2.5", reason="New data sheet")
    assert empty.held() == set()
    empty.enter("materials", material="UP", elongation_pct="2.51", reason="New data sheet")
    assert (empty.held(), len(empty.nonconformities()), empty.faults()) == ({"L1", "L2"}, 1, [])


def test_half_a_range_of_hardener_passes_nothing(empty):
    laminate(empty, materials=list((GRADES | {"resin": GRADES["resin"] | {"hardener_max_pct": None}}).values()))
    assert empty.findings("L1") == {"layup.hardener": "missing"}
    empty.enter("materials", material="UP", hardener_max_pct="1.4")
    assert (empty.findings("L1"), empty.faults()) == ({"layup.hardener": "fail"}, [])


def test_a_further_lot_is_traced_and_its_failure_holds_the_hull(empty):
    laminate(empty).enter("lots", LOTS["resin"] | {"lot": "UP2", "barcol": "30"})
    empty.enter("layups", hull="L1", lot_2="UP2", used_2_kg="12")
    with empty.yard.read() as tx:
        assert lots_of(tx, "L1") == {"GC1": None, "GL1": None, "UP1": 90, "UP2": 12}
    assert (empty.status("L1"), empty.faults()) == ("held", [])


def test_steps_out_of_order_are_refused(empty):
    with pytest.raises(Refused, match="Gelcoat comes first"):
        laminate(empty, layups=[LAYUP | {"started_at": None, "finished_at": "2026-03-04 07:00"}])

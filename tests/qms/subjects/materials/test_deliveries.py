from tests.support.cast import LOT
from tests.support.laminated import GRADES, LOTS, laminate

OTHERS = [
    GRADES["glass"] | {"material": "EM", "kind": "glass-mat-emulsion"},
    GRADES["glass"] | {"material": "RV", "kind": "glass-roving", "roving_tex": "2400"},
    GRADES["gelcoat"] | {"material": "TC", "kind": "topcoat"},
    {"material": "FOAM", "kind": "core"},
]
# The lot, its column, the rule, and the values on the limit and past it.
LIMITS = [
    (LOTS["glass"], "moisture_pct", "moisture", ["0.2"], ["0.201"]),
    (LOTS["glass"] | {"material": "EM"}, "moisture_pct", "moisture", ["0.3"], ["0.301"]),
    (LOTS["glass"], "weight_g_m2", "weight", ["405", "495"], ["404.9", "495.1"]),
    (LOTS["glass"] | {"material": "RV"}, "roving_tex", "weight", ["2160", "2640"], ["2159", "2641"]),
    (LOTS["glass"], "ignition_loss_pct", "ignition-loss", ["2.8", "4.2"], ["2.79", "4.21"]),
    (LOTS["resin"], "viscosity_mpa_s", "viscosity", ["400", "600"], ["399", "601"]),
    (LOTS["gelcoat"], "acid_value_mg_g", "acid-value", ["18", "22"], ["17.9", "22.1"]),
    (LOTS["resin"], "monomer_pct", "monomer", ["38", "42"], ["37.9", "42.1"]),
    (LOTS["resin"], "barcol", "barcol", ["40"], ["39.9"]),
    (LOTS["gelcoat"], "barcol", "barcol", ["35"], ["34.9"]),
    (LOTS["gelcoat"] | {"material": "TC"}, "hides_fully", "hiding", ["yes"], ["no"]),
    (LOTS["resin"], "use_by", "shelf-life", ["2026-08-01"], []),
    (LOTS["glass"] | {"material": "FOAM"}, "certificate", "certificate", ["C-2"], []),
]


def test_each_certificate_value_is_judged_on_its_limit_past_it_and_blank(empty):
    cases = [
        (lot | {column: value}, {f"delivery.{rule}": verdict} if verdict else {})
        for lot, column, rule, good, bad in LIMITS
        for values, verdict in ((good, None), (bad, "fail"), ([None], "missing"))
        for value in values
    ]
    empty.enter("materials", *GRADES.values(), *OTHERS)
    empty.enter("lots", *(lot | {"lot": f"D{n}"} for n, (lot, _expected) in enumerate(cases)))
    for n, (lot, expected) in enumerate(cases):
        assert empty.findings(f"D{n}") == expected, lot
    assert empty.faults() == []


def test_a_value_without_the_makers_nominal_does_not_pass(empty):
    laminate(empty, materials=list((GRADES | {"resin": GRADES["resin"] | {"viscosity_mpa_s": None}}).values()))
    assert (empty.findings("UP1"), empty.status("L1")) == ({"delivery.viscosity": "missing"}, "incomplete")
    empty.enter("materials", material="UP", viscosity_mpa_s="400")
    assert (empty.status("L1"), empty.faults()) == ("held", [])


def test_a_renewal_covers_later_lots_and_leaves_earlier_ones_and_the_gap_alone(empty):
    empty.enter("materials", GRADES["resin"] | {"approved_from": "2021-01-01", "approved_until": "2025-12-31"})
    days = {"OLD": "2025-12-31", "GAP": "2026-01-01", "NEW": "2026-01-02"}
    empty.enter("lots", *(LOTS["resin"] | {"lot": lot, "received_on": day} for lot, day in days.items()))
    assert empty.findings("NEW") == {"delivery.approval": "fail"}
    empty.enter("material-renewals", material="UP", approved_from="2026-01-02", approved_until="2031-01-02")
    assert [empty.findings(key) for key in (*days, "UP")] == [{}, {"delivery.approval": "fail"}, {}, {}]
    empty.enter("material-renewals", material="UP", approved_from="2031-01-03", approved_until="2036-01-04")
    assert (empty.findings("UP"), empty.faults()) == ({"grade.approval-term": "fail"}, [])


def test_a_polyethylene_delivery_needs_its_oxygen_index(bench):
    bench.enter("lots", LOT | {"lot": "P2", "oxygen_index_pct": None})
    assert (bench.findings("P1"), bench.findings("P2"), bench.faults()) == ({}, {"lot.oxygen-index": "missing"}, [])

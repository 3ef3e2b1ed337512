import pytest

from qms.subjects.materials.rules.grades import IN_THE_COLD, IN_THE_HEAT
from qms.subjects.materials.services import restrictions_of
from tests.support.cast import LOT, MATERIAL
from tests.support.laminated import GRADES

LDPE, HDPE = MATERIAL | {"polymer": "LDPE"}, MATERIAL | {"polymer": "HDPE"}
# The material, its column, the rule, and a value on the limit and one past it.
LIMITS = [
    (LDPE, "yield_20c_mpa", "tensile", "7.5", "7.49"),
    (LDPE, "yield_65c_mpa", "tensile", "4.5", "4.49"),
    (LDPE, "tensile_modulus_mpa", "tensile", "180", "179"),
    (LDPE, "creep_pct", "creep", "2.5", "2.51"),
    (MATERIAL, "yield_20c_mpa", "tensile", "13", "12.9"),
    (MATERIAL, "yield_65c_mpa", "tensile", "8", "7.9"),
    (MATERIAL, "tensile_modulus_mpa", "tensile", "350", "349"),
    (HDPE, "yield_20c_mpa", "tensile", "17", "16.9"),
    (HDPE, "tensile_strength_mpa", "tensile", "24", "23.9"),
    (HDPE, "impact_j_mm", "impact", "15", "14.9"),
    (MATERIAL, "notch_tough", "notch", "yes", "no"),
    (MATERIAL, "aged_tough", "ageing", "yes", "no"),
    (MATERIAL, "aged_impact_j_cm2", "ageing", "1.0", "0.99"),
    (MATERIAL, "brittle_below_c", "cold", "0", "0.1"),
    (MATERIAL, "shear_modulus_65c_mpa", "heat", "60", "59.999"),
    (MATERIAL | {"shore_d": "60"}, "stated_shore_d", "hardness", "57", "56.9"),
    (MATERIAL | {"shore_d": "60"}, "stated_shore_d", "hardness", "63", "63.1"),
    (MATERIAL, "approved_for", "process", "rotomoulding", "thermoforming; welding"),
    (HDPE | {"kind": "pe-sheet"}, "approved_for", "process", "thermoforming", "rotomoulding"),
    (HDPE | {"kind": "pe-rod"}, "approved_for", "process", "welding", "thermoforming"),
    (GRADES["resin"], "water_absorption_mg", "water-absorption", "80", "80.1"),
    (GRADES["gelcoat"], "water_absorption_mg", "water-absorption", "80", "80.1"),
    (GRADES["resin"], "tensile_strength_mpa", "resin-strength", "45", "44.9"),
    (GRADES["resin"], "flexural_strength_mpa", "resin-strength", "80", "79.9"),
    (GRADES["resin"], "elongation_pct", "resin-strength", "1.5", "1.49"),
    (GRADES["resin"], "tensile_modulus_mpa", "resin-strength", "3000", "2999"),
    (GRADES["gelcoat"], "elongation_pct", "gelcoat-elongation", "2.5", "2.49"),
    (GRADES["glass"], "e_glass", "e-glass", "yes", "no"),
    (GRADES["glass"], "approved_until", "approval-term", "2029-01-01", "2029-01-02"),
    (GRADES["glass"] | {"approved_from": "2024-02-29"}, "approved_until", "approval-term", "2029-02-28", "2029-03-01"),
]


def test_each_figure_is_judged_on_its_limit_past_it_and_blank(empty):
    cases = [
        (material | {column: value}, {f"grade.{rule}": verdict} if verdict else {})
        for material, column, rule, good, bad in LIMITS
        for value, verdict in ((good, None), (bad, "fail"), (None, "missing"))
    ]
    empty.enter("materials", *(material | {"material": f"G{n}"} for n, (material, _expected) in enumerate(cases)))
    for n, (material, expected) in enumerate(cases):
        assert empty.findings(f"G{n}") == expected, material
    assert empty.faults() == []


@pytest.mark.parametrize(
    ("polymer", "figure", "passes", "fails"),
    [
        ("MDPE", "creep_pct", "2.0", "2.01"),
        ("MDPE", "flexural_strength_mpa", "20", "19.9"),
        ("MDPE", "flexural_modulus_mpa", "500", "499"),
        ("MDPE", "compressive_strength_mpa", "15", "14.9"),
        ("MDPE", "shear_strength_mpa", "12", "11.9"),
        ("LDPE", "flexural_strength_mpa", "16", "7.9"),
        ("LDPE", "flexural_modulus_mpa", "250", "249"),
    ],
)
def test_a_figure_of_table_2_2_without_min_or_max_is_judged_where_it_is_entered(bench, polymer, figure, passes, fails):
    grade = MATERIAL | {"polymer": polymer}
    bench.enter("materials", grade | {"material": "GOOD", figure: passes}, grade | {"material": "BAD", figure: fails})
    assert (bench.findings("GOOD"), bench.findings("BAD")) == ({}, {"grade.figures": "fail"})


def test_the_typical_figures_of_table_2_3_give_no_verdict(bench):
    bench.enter("materials", MATERIAL | {"material": "HD", "polymer": "HDPE", "flexural_strength_mpa": "1"})
    assert bench.findings("HD") == {}


def test_a_grade_that_fails_late_holds_its_hulls(bench):
    bench.mould("M1-1")
    assert bench.status("M1-1") == "ready"
    bench.enter("materials", material="PE", brittle_below_c="5", reason="Laboratory result")
    assert (bench.status("M1-1"), bench.faults()) == ("held", [])


@pytest.mark.parametrize(
    ("brittle_c", "modulus_65c", "expected"),
    [
        ("-20.1", "210.1", []),
        ("-20", "210.1", [IN_THE_COLD]),
        ("-20.1", "210", [IN_THE_HEAT]),
        ("0", "60", [IN_THE_COLD, IN_THE_HEAT]),
        ("5", "30", [IN_THE_COLD, IN_THE_HEAT]),
    ],
)
def test_any_of_a_hulls_materials_restricts_its_certificate(bench, brittle_c, modulus_65c, expected):
    figures = {"brittle_below_c": brittle_c, "shear_modulus_65c_mpa": modulus_65c}
    bench.enter("materials", MATERIAL | {"material": "SOFT"} | figures)
    bench.enter("lots", LOT | {"lot": "P2", "material": "SOFT"})
    bench.mould("M1-1")
    bench.mould("M1-2", lot_2="P2", powder_2_kg="1")
    with bench.yard.read() as tx:
        ours = [each.values["statement"] for each in restrictions_of(tx, "M1-2")]
        assert (restrictions_of(tx, "M1-1"), ours) == ([], expected)

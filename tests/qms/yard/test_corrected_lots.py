"""What becomes of the later hulls of a lot that once failed."""

import pytest

from qms.yard.disposing import withdraw
from tests.cast import BUILDER, LOT, MATERIAL
from tests.deciding import act, concede, correct, decide, finish, open_numbers, spoil_lot


def put_right(bench, **cells):
    bench.enter("lots", lot="P1", reason="Mistyped", by=BUILDER, **cells)


@pytest.mark.parametrize("change", [{"density_g_cm3": "0.938"}, {"material": "HD"}])
def test_a_correction_frees_no_later_hull_until_a_qa_manager_accepts_it(bench, change):
    bench.enter("materials", MATERIAL | {"material": "HD", "polymer": "HDPE"})
    spoil_lot(bench)
    put_right(bench, **change)
    bench.mould("H1")
    assert (bench.findings("P1"), bench.held()) == ({}, {"H1"})
    decide(bench, "entry-error", "H1")
    bench.mould("H2")
    assert (bench.held(), bench.faults()) == (set(), [])


def test_a_returned_lot_does_not_come_back_by_a_correction(bench):
    spoil_lot(bench)
    decide(bench, "return", scope="subject")
    finish(bench)
    put_right(bench, density_g_cm3="0.938")
    bench.mould("H1")
    assert (bench.held(), open_numbers(bench), bench.faults()) == ({"H1"}, ["NC-0001"], [])


@pytest.mark.parametrize(
    ("grade", "column", "values"),
    [
        ({"melt_index_g10min": "4"}, "melt_index_g10min", ("4", "5", "5.01")),
        ({"polymer": "LDPE"}, "density_g_cm3", ("0.935", "0.935", "0.936")),
    ],
)
def test_a_concession_without_a_range_has_its_bounds(bench, grade, column, values):
    bench.enter("materials", MATERIAL | {"material": "X"} | grade)
    for n, value in enumerate(values):
        bench.enter("lots", LOT | {"lot": f"X{n}", "material": "X", column: value})
        bench.mould(f"H{n}", lot=f"X{n}")
        if n == 0:
            concede(bench, scope="material")
    assert (bench.held(), bench.faults()) == ({"H2"}, [])


def test_a_regenerated_lot_is_one_cause_and_a_correction_frees_no_later_hull(bench):
    put_right(bench, regenerated="yes")
    bench.mould("H1")
    bench.mould("H2")
    put_right(bench, regenerated="no")
    bench.mould("H3")
    assert (bench.held(), open_numbers(bench), bench.faults()) == ({"H1", "H2", "H3"}, ["NC-0001"], [])


@pytest.mark.parametrize(("wrong", "right"), [("use_by", "2027-01-01"), ("received_on", "2026-01-02")])
def test_a_corrected_day_of_a_lot_frees_no_later_hull_until_a_qa_manager_accepts_it(bench, wrong, right):
    put_right(bench, **{wrong: {"use_by": "2026-02-01", "received_on": "2026-04-01"}[wrong]})
    bench.mould("H1")
    put_right(bench, **{wrong: right})
    bench.mould("H2")
    assert (bench.findings("H1"), bench.held()) == ({}, {"H1", "H2"})
    decide(bench, "entry-error", "H1", "H2")
    bench.mould("H3")
    assert (bench.held(), bench.faults()) == (set(), [])


def test_a_hulls_own_mistyped_day_holds_no_other_hull_of_its_lot(bench):
    bench.mould("H1", moulded_at="2025-03-04 08:00")
    correct(bench, "H1", by=BUILDER, moulded_at="2026-03-04 08:00")
    bench.mould("H2")
    assert (bench.held(), bench.faults()) == ({"H1"}, [])


def concede_density(bench, **terms):
    """Concedes the material's density, on another of its lots."""
    bench.enter("lots", LOT | {"lot": "P2", "density_g_cm3": "0.949"})
    concede(bench, scope="material", **terms)


@pytest.mark.parametrize("conceded_first", [True, False])
def test_a_concession_for_one_rule_does_not_accept_the_correction_of_another(bench, conceded_first):
    if conceded_first:
        concede_density(bench)
    put_right(bench, density_g_cm3="0.949", pigment_pct="9")
    number = open_numbers(bench)[-1]
    bench.mould("H1")
    put_right(bench, pigment_pct="2")
    if not conceded_first:
        concede_density(bench)
    bench.mould("H2")
    assert bench.held() == {"H1", "H2"}
    decide(bench, "entry-error", "H1", "H2", number=number)
    bench.mould("H3")
    assert (bench.held(), bench.faults()) == (set(), [])


def test_a_correction_into_the_range_conceded_frees_no_later_hull(bench):
    spoil_lot(bench, density="0.96")
    concede_density(bench, highest="0.95")
    put_right(bench, density_g_cm3="0.95")
    bench.mould("H1")
    assert bench.held() == {"H1"}


@pytest.mark.parametrize("density", ["0.949", "0.938"])
def test_a_concession_does_not_answer_for_a_worse_value_that_came_and_went(bench, density):
    spoil_lot(bench)
    concede(bench, scope="subject")
    bench.mould("H1")
    spoil_lot(bench, density="0.96")
    put_right(bench, density_g_cm3=density)
    bench.mould("H2")
    assert bench.held() == {"H1", "H2"}


@pytest.mark.parametrize("scope", ["subject", "material"])
def test_a_conceded_lot_may_be_corrected_to_pass(bench, scope):
    spoil_lot(bench)
    concede(bench, scope=scope)
    put_right(bench, density_g_cm3="0.938")
    bench.mould("H1")
    assert (bench.held(), open_numbers(bench)) == (set(), ["NC-0001"])


def test_an_entry_error_in_a_hulls_lot_number_accepts_no_later_correction_of_the_lot(bench):
    bench.enter("lots", LOT | {"lot": "P2"})
    spoil_lot(bench)
    bench.mould("H1")
    correct(bench, "H1", lot="P2")
    decide(bench, "entry-error", "H1")
    put_right(bench, density_g_cm3="0.938")
    bench.mould("H2")
    assert bench.held() == {"H2"}


def test_withdrawing_one_hulls_concession_leaves_the_lots_in_force(bench):
    spoil_lot(bench)
    bench.mould("H1")
    named = concede(bench, "H1")
    concede(bench, scope="subject")
    bench.mould("H2")
    act(bench, withdraw, named.key, "The wrong letter")
    assert bench.held() == {"H1"}


@pytest.mark.parametrize("density", ["0.949", "0.938"])
def test_a_worse_value_that_came_and_went_counts_though_it_held_no_hull(bench, density):
    spoil_lot(bench)
    concede(bench, scope="subject")
    for hull in ("H1", "H2"):
        spoil_lot(bench, density="0.96")
        put_right(bench, density_g_cm3=density)
        bench.mould(hull)
        assert bench.held() == {hull}
        decide(bench, "entry-error", hull)
        bench.void("mouldings", hull)
    bench.mould("H3")
    assert (bench.held(), bench.faults()) == (set(), [])

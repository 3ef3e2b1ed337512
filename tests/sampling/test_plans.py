import csv
from decimal import Decimal

import pytest

from sampling import SamplingError, code_letter, look_up, plan
from tests.support.cast import DATA


def table(name):
    with (DATA / "iso-2859-1" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_all_105_code_letters_hold_at_both_ends_of_their_range():
    rows = table("code_letters.csv")
    assert len(rows) == 105
    for row in rows:
        for size in (row["lot_min"], row["lot_max"] or 10**9):
            assert code_letter(size, row["level"]) == row["letter"], row


def test_all_1248_plans_agree_with_the_tables():
    rows = table("single_plans.csv")
    assert len(rows) == 1248
    for row in rows:
        letter, n, ac = look_up(row["letter"], row["aql"], row["severity"])
        assert (letter, n, ac, ac + 1) == (row["plan_letter"], int(row["n"]), int(row["ac"]), int(row["re"])), row


def test_an_arrow_brings_its_rows_sample_size():
    found = plan(60)
    assert (found.letter, found.plan_letter, found.n, found.ac, found.re) == ("C", "E", 13, 0, 1)
    assert plan(10**6, "III", "0.025", "tightened").n == 3150


@pytest.mark.parametrize(("size", "everything"), [(9, True), (13, True), (14, False)])
def test_a_lot_no_larger_than_the_sample_is_inspected_whole(size, everything):
    found = plan(size)
    assert (found.n, found.inspect_all, found.sample_size) == (13, everything, min(size, 13))


@pytest.mark.parametrize("aql", ["1", "1.0", "1,0", " 1.00 ", 1, 1.0, Decimal(1)])
def test_an_aql_may_be_written_in_any_usual_way(aql):
    assert plan(60, aql=aql) == plan(60)


@pytest.mark.parametrize(
    ("given", "allowed"),
    [
        *(({"lot_size": size}, "from 2") for size in (1, 0, -4, "many", 2.5, "9" * 5000)),
        *(({"aql": aql}, "0.65, 1.0, 1.5") for aql in ("2", "", "nan", "sNaN", "1e999999999")),
        ({"level": "IV"}, "S-4, I, II, III"),
        ({"severity": "discontinued"}, "normal, tightened, reduced"),
    ],
)
def test_a_refusal_lists_what_is_allowed(given, allowed):
    with pytest.raises(SamplingError, match=allowed):
        plan(**{"lot_size": 2} | given)


def test_a_lot_is_refused_at_re_but_accepted_only_on_the_whole_sample():
    found = plan(1000)
    assert [found.verdict(1, 49), found.verdict(1, 50), found.verdict(2, 2)] == [None, True, False]


def test_only_above_aql_10_may_the_count_exceed_the_sample():
    assert plan(8, aql=1000).accepts(30)
    assert not plan(8, aql=15).accepts(4)
    assert not plan(8, aql=10).accepts(5)
    with pytest.raises(SamplingError, match="0 to 5"):
        plan(8, aql=10).accepts(6)

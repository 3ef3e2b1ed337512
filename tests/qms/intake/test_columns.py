from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qms.intake.cells import Ambiguous
from qms.intake.date_forms import DAY_FIRST, MONTH_FIRST
from qms.intake.dates import read_dates
from qms.intake.numbers import read_numbers


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["1,150", "2.5"], "1150"),
        (["1,150", "2,5"], "1.15"),
        (["1.150", "1.200,5"], "1150"),
        (["1,150", "1,000,000"], "1150"),
        (["0,936"], "0.936"),
        (["38\u00a0400"], "38400"),
        (["1'150.5"], "1150.5"),
        (["−4,5"], "-4.5"),
        (["148.49999999999997"], "148.5"),
        (["1.5E-2"], "0.015"),
    ],
)
def test_the_column_decides_the_decimal_mark(cells, first):
    assert read_numbers(cells).values[0] == Decimal(first)


def test_a_column_that_does_not_tell_its_mark_is_ambiguous():
    with pytest.raises(Ambiguous, match=r"can be 1150 or 1\.15"):
        read_numbers(["900", "1,150"])
    assert read_numbers(["1,150"], ",").values == [Decimal("1.15")]
    assert list(read_numbers(["1,150", "2.5", "2,5"], ",").faults) == [0]


@pytest.mark.parametrize("text", ["1,15,0", "1.2.3", "12 5", "10-12", "<5", "5 kg", "#REF!", "."])
def test_what_is_no_plain_number_is_a_fault(text):
    assert list(read_numbers([text]).faults) == [0]


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["04.03.2026"], "2026-03-04"),
        (["4.3.26 14.05"], "2026-03-04 14:05:00"),
        (["4 Mar 2026"], "2026-03-04"),
        (["Wednesday, March 4th, 2026"], "2026-03-04"),
        (["4 Maret 2026 14:05"], "2026-03-04 14:05:00"),
        (["3/24/26 2:05 PM"], "2026-03-24 14:05:00"),
        (["01-Sep-21 12:30:00 am"], "2021-09-01 00:30:00"),
        (["03/04/2026", "13/04/2026"], "2026-04-03"),
        (["03/04/2026", "04/13/2026"], "2026-03-04"),
        (["01/01/2026"], "2026-01-01"),
        (["2026/03/04 14:05 UTC+2"], "2026-03-04 14:05:00+02:00"),
        ([Decimal("46085.5")], "2026-03-04 12:00:00"),
    ],
)
def test_the_column_decides_the_order_of_a_date(cells, first):
    assert str(read_dates(cells).values[0]) == first


@pytest.mark.parametrize("cells", [["03/04/2026", "05/04/2026"], ["26-03-04", "26-03-05"]])
def test_a_column_that_does_not_tell_its_order_is_ambiguous(cells):
    with pytest.raises(Ambiguous):
        read_dates(cells)
    assert not read_dates(cells, DAY_FIRST).faults


def test_a_date_against_the_columns_order_is_a_fault():
    assert list(read_dates(["13/04/2026", "14/04/2026", "04/15/2026", "31/02/2026"]).faults) == [2, 3]


def test_dates_that_a_spreadsheet_may_have_swapped_are_faults():
    assert list(read_dates([date(2026, 3, 4), "13/04/2026"]).faults) == [0]
    assert not read_dates([date(2026, 3, 4), date(2026, 3, 20), "13/04/2026"]).faults


@given(st.lists(st.decimals(-(10**7), 10**7, places=3), min_size=1), st.sampled_from([".,", ",.", ", ", ".'"]))
def test_numbers_read_back_as_they_were_written(numbers, marks):
    written = [f"{number:,f}".translate(str.maketrans(".,", marks)) for number in numbers]
    assert read_numbers(written, marks[0]).values == numbers


@given(
    st.lists(st.datetimes(datetime.fromisoformat("1990-01-01"), datetime.fromisoformat("2060-01-01")), min_size=1),
    st.sampled_from([("%d/%m/%Y %H:%M:%S", DAY_FIRST), ("%m/%d/%y %I:%M:%S %p", MONTH_FIRST), ("%d %b %Y %X", "")]),
)
def test_times_read_back_as_they_were_written(moments, form):
    written = [moment.strftime(form[0]) for moment in moments]
    assert read_dates(written, form[1]).values == [moment.replace(microsecond=0) for moment in moments]


@given(st.lists(st.text("0123456789.,:/- eEpmTZ+", max_size=20), max_size=4))
def test_any_text_gives_a_value_a_blank_or_a_fault(cells):
    for read in (read_numbers, read_dates):
        with suppress(Ambiguous):
            column = read(cells)
            assert len(column.values) == len(cells)
            assert all(column.values[position] is None for position in column.faults)

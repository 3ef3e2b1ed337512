import json
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from hypothesis import example, given
from hypothesis import strategies as st

from qms.ledger.entries import canonical

VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=6,
)


@given(VALUES)
@example("".join(map(chr, range(0x3000))))
@example({"\uffff": 1, "\U0001f6a4": 2, "Z": 3, "a": 4})
@example(["\ud800", 2**70])
def test_an_auditor_can_make_the_same_text_with_a_plain_json_library(value):
    assert canonical(value) == json.dumps(value, ensure_ascii=False, sort_keys=True, separators=(",", ":"))


def test_numbers_keep_their_digits_and_times_are_in_utc():
    values = [
        Decimal("1E-8"),
        Decimal("7.50"),
        date(2026, 3, 4),
        datetime(2026, 3, 4, 6, tzinfo=ZoneInfo("Asia/Jakarta")),
    ]
    assert canonical(values) == '["0.00000001","7.50","2026-03-04","2026-03-03T23:00:00Z"]'

"""No page, and no save, grows a query a row."""

import pytest
import sqlalchemy as sa

from tests.support.cast import LOT, MOULDING

PAGES = [
    "/",
    "/hulls",
    "/hulls/H00",
    "/log?mould=M1",
    "/records/lots",
    "/records/lots/BAD",
    "/records/mouldings",
    "/records/nonconformities",
    "/records/nonconformities/NC-0001",
    "/search?q=H",
    "/readiness",
    "/charts",
    "/trends",
    "/ledger",
]


def grow(bench, numbers):
    """Each number brings a lot, a hull held with the bad lot, a hull that fails by itself and one with a gap."""
    bench.enter("lots", *(LOT | {"lot": f"L{n}"} for n in numbers))
    faults = {"H": {"lot": "BAD"}, "HOT": {"temp_bow_c": "270"}, "GAP": {"cooling_min": ""}}
    rows = [
        MOULDING | {"hull": f"{name}{n:02}", "lot": f"L{n}"} | fault for n in numbers for name, fault in faults.items()
    ]
    bench.enter("mouldings", *rows)


@pytest.fixture
def queries(bench):
    bench.enter("lots", LOT | {"lot": "BAD", "pigment_pct": "9"})
    seen = []
    sa.event.listen(bench.yard.engine, "before_cursor_execute", lambda *details: seen.append(details[2]))

    def count(action):
        seen.clear()
        action()
        return len(seen)

    return count


def test_a_page_makes_no_more_queries_for_more_rows(bench, visit, queries):
    qa, counts = visit(bench, "qa"), []
    for numbers in (range(12), range(12, 24)):
        grow(bench, numbers)
        counts.append({path: queries(lambda path=path: qa.text(path)) for path in PAGES})
    assert {path: after for path, after in counts[1].items() if after > counts[0][path]} == {}


def test_a_batch_makes_no_more_queries_for_more_rows(bench, queries):
    grow(bench, range(2))
    assert queries(lambda: grow(bench, range(10, 40))) <= queries(lambda: grow(bench, range(2, 4)))

"""Findings follow from the facts alone."""

from hypothesis import given, settings
from hypothesis import strategies as st

from qms.storage.derived import Finding, Link
from qms.storage.kinds import kind_named
from qms.storage.row_changes import Draft
from tests.support.cast import LOT, MOULDING, QA, RECIPE, cutup

HULLS = [f"H{n}" for n in range(1, 7)]
days = st.sampled_from(
    ["2026-02-01 08:00", "2026-03-01 08:00", "2026-05-31 23:59", "2026-06-01 00:00", "2026-08-01 08:00"]
)


@st.composite
def facts(draw):
    """Groups of rows of one kind. Those after the first of a key fill blanks, as late results do."""
    groups = [
        ("moulds", [{"mould": "M1", "hulls_since_cutup": draw(st.sampled_from([0, 196, 199]))}]),
        ("recipes", [RECIPE | {"recipe": "R360-B", "valid_from": "2026-06-01", "temp_bow_c": "260"}]),
        ("lots", [{"lot": "L", "density_g_cm3": draw(st.sampled_from(["0.94", "0.95"]))}]),
        ("lots", [{"lot": "L", "use_by": "2026-05-31", "regenerated": draw(st.sampled_from(["yes", "no"]))}]),
    ]
    for hull in HULLS:
        cells = {"hull": hull, "moulded_at": draw(days), "lot": draw(st.sampled_from(["P1", "L"])), "cooling_min": ""}
        groups.append(("mouldings", [MOULDING | cells]))
        groups.append(("mouldings", [{"hull": hull, "cooling_min": draw(st.sampled_from(["", "45", "50"]))}]))
    for hull in draw(st.lists(st.sampled_from(HULLS), max_size=3, unique=True)):
        rows = cutup(hull, bottom=draw(st.sampled_from(["7.5", "6.5"])))
        groups += [("cutups", rows[:20]), ("cutups", rows[20:])]
    return groups


def possible(groups):
    """The same order, but with whatever names a hull put off until the hull is logged."""
    logged, waiting = set(), list(groups)
    while waiting:
        name, rows = next(g for g in waiting if "mould" in g[1][0] or g[1][0].get("hull") in {None, *logged})
        waiting.remove((name, rows))
        logged.add(rows[0].get("hull"))
        yield name, rows


@settings(max_examples=12)
@given(data=st.data())
def test_the_order_of_entry_does_not_change_the_findings(new_bench, data):
    groups = data.draw(facts())
    at_once, one_by_one = new_bench().set_up(), new_bench().set_up()
    for bench in (at_once, one_by_one):
        bench.enter("lots", LOT | {"lot": "L", "density_g_cm3": "", "regenerated": ""})
    with at_once.yard.write(QA) as tx:
        tx.enter(Draft(kind_named(name), row) for name, rows in data.draw(st.permutations(groups)) for row in rows)
    for name, rows in possible(data.draw(st.permutations(groups))):
        one_by_one.enter(name, *rows)
    for table in (Finding, Link):
        assert sorted(one_by_one.all(table)) == sorted(at_once.all(table))
    # A hold outlives its finding, so the longer way can only hold more.
    assert one_by_one.held() >= at_once.held()
    assert one_by_one.faults() == []

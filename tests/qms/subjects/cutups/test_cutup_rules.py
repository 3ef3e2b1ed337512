from datetime import datetime, timedelta

import pytest

from qms.core.errors import Refused
from qms.subjects.cutups.services import counts
from tests.support.cast import BUILDER, MOULDING, cutup


def build(bench, numbers):
    start = datetime.fromisoformat("2026-02-01 08:00")
    bench.enter("mouldings", *(MOULDING | {"hull": f"H{n}", "moulded_at": start + timedelta(hours=n)} for n in numbers))


def count(bench):
    with bench.yard.read() as tx:
        return next((each.since_cutup, each.state) for each in counts(tx))


def with_points(rows, **by_point):
    return [row | {"thickness_mm": by_point.get(f"{row['zone']}{row['point']}", row["thickness_mm"])} for row in rows]


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (cutup("H1", bottom="7.0", side="6.0"), None),
        (with_points(cutup("H1", bottom="7.0"), bottom1="6.99"), "fail"),
        (with_points(cutup("H1"), bottom1="5.95"), None),
        (with_points(cutup("H1"), bottom1="5.949"), "fail"),
        (cutup("H1")[:-1], "missing"),
        (with_points(cutup("H1"), side20=""), "missing"),
        (with_points(cutup("H1", points=3), side1="5.09"), "fail"),
        (cutup("H1")[:20], "missing"),
    ],
)
def test_the_mean_of_twenty_points_and_each_point_are_judged(bench, rows, verdict):
    bench.mould("H1")
    bench.enter("cutups", *rows)
    assert (bench.findings("H1").get("cutup.thickness"), bench.status("H1")) == (verdict, "scrapped")


def test_a_mean_is_never_shown_so_rounded_that_the_verdict_looks_wrong(bench):
    bench.mould("H1")
    bench.enter("cutups", *with_points(cutup("H1", bottom="7.0"), bottom1="6.99"))
    assert bench.message("H1", "cutup.thickness").startswith("Bottom mean 6.9995 mm is 0.0005 mm below")


def test_a_type_without_a_thickness_cannot_pass_a_cutup(bench):
    bench.enter("types", type="X", process="rotomoulded")
    bench.enter("moulds", mould="MX", type="X")
    bench.mould("H1", mould="MX")
    bench.enter("cutups", *cutup("H1"))
    assert bench.findings("H1")["cutup.thickness"] == "missing"


@pytest.mark.parametrize(
    ("pores", "structural", "verdict"),
    [("15", "", None), ("15.1", "", "fail"), ("20", "no", None), ("20.1", "no", "fail")],
)
def test_pore_content_is_judged_where_measured(bench, pores, structural, verdict):
    bench.mould("H1")
    first, *rest = cutup("H1")
    bench.enter("cutups", first | {"pore_pct": pores, "structural": structural}, *rest)
    assert bench.findings("H1").get("cutup.pores") == verdict


def test_a_mould_is_soon_at_180_due_at_200_and_overdue_above(bench):
    bench.enter("moulds", mould="M1", hulls_since_cutup="170")
    seen = []
    for numbers in (range(1, 10), [10], range(11, 30), [30], [31, 32]):
        build(bench, numbers)
        seen.append(count(bench))
    assert seen == [(179, "ok"), (180, "soon"), (199, "soon"), (200, "due"), (202, "overdue")]
    assert bench.held() == {"H31", "H32"}
    assert len(bench.nonconformities()) == 1


def test_only_a_passed_cutup_restarts_the_count(bench):
    bench.enter("moulds", mould="M1", hulls_since_cutup="195")
    build(bench, range(1, 9))
    bench.enter("cutups", *cutup("H2", points=19))
    assert (count(bench), bench.findings("H6")) == ((203, "overdue"), {"cutup.frequency": "fail"})
    bench.enter("cutups", *cutup("H2"))
    assert (count(bench), bench.findings("H6")) == ((6, "ok"), {})
    assert bench.faults() == []


def test_a_hull_logged_late_pushes_the_later_ones_over(bench):
    bench.enter("moulds", mould="M1", hulls_since_cutup="197")
    build(bench, [2, 3, 4])
    assert bench.held() == set()
    build(bench, [1])
    assert bench.held() == {"H4"}


def test_hulls_of_one_minute_count_in_the_order_of_their_numbers(bench):
    bench.enter("moulds", mould="M1", hulls_since_cutup="199")
    bench.enter("mouldings", MOULDING | {"hull": "H10"}, MOULDING | {"hull": "H9"})
    assert bench.held() == {"H10"}


def test_a_failed_cutup_holds_the_hulls_between_the_passed_ones(bench):
    build(bench, range(1, 10))
    bench.enter("cutups", *cutup("H2"), *cutup("H8"))
    bench.enter("cutups", *cutup("H5", bottom="6.5"))
    assert bench.held() == {"H3", "H4", "H6", "H7"}
    assert bench.faults() == []


def test_a_failed_cutup_holds_all_hulls_since_while_none_has_passed(bench):
    build(bench, [1, 2, 3])
    bench.enter("cutups", *cutup("H2", side="5.9"))
    build(bench, [4])
    assert bench.held() == {"H1", "H3", "H4"}
    assert len(bench.nonconformities()) == 1


def test_a_zone_that_is_nearly_a_judged_one_is_refused_and_any_other_is_kept(bench):
    bench.mould("H1")
    thin = cutup("H1", bottom="1")[0] | {"point": "21"}
    for zone, meant in {"botom": "bottom", "sides": "side", "Port side 2": "side", "inner hull": "inner"}.items():
        with pytest.raises(Refused, match=f"as {meant},"):
            bench.enter("cutups", thin | {"zone": zone})
    bench.enter("cutups", *cutup("H1"), thin | {"zone": "transom"})
    assert bench.findings("H1") == {}
    bench.enter("cutups", thin | {"zone": "Bottom "})
    assert bench.findings("H1") == {"cutup.thickness": "fail"}


@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("cutups", cutup("H1", bottom="5")[0] | {"structural": "no"}),
        ("cutups", cutup("H1")[0]),
        ("mouldings", {"hull": "H1", "moulded_at": "2026-11-01 08:00"}),
    ],
)
def test_a_builder_finishes_a_failed_cutup_freely_but_corrects_or_moves_it_only_under_review(bench, kind, row):
    bench.mould("H1")
    points = cutup("H1", bottom="5")
    bench.enter("cutups", *points[:20], by=BUILDER)
    bench.enter("cutups", *points[20:], by=BUILDER)
    assert bench.waiting() == set()
    bench.enter(kind, row, reason="Mistyped", by=BUILDER)
    assert len(bench.waiting()) == 1


def test_a_builder_cannot_lift_a_failing_mean_with_more_points_unseen(bench):
    bench.mould("H1")
    bench.enter("cutups", *cutup("H1", bottom="6.9"), by=BUILDER)
    bench.enter("cutups", cutup("H1", bottom="10")[0] | {"point": "21"}, by=BUILDER)
    bench.mould("H2", moulded_at="2026-12-02 08:00")
    assert (bench.waiting(), bench.status("H2")) == ({"H1|bottom|21"}, "incomplete")


def test_a_cutup_dated_before_its_hull_does_not_restart_the_count(bench):
    build(bench, [1, 2])
    bench.enter("cutups", *(row | {"measured_on": "2026-02-01"} for row in cutup("H1")))
    assert count(bench)[0] == 1
    bench.enter("mouldings", hull="H1", moulded_at="2026-02-02 00:00", reason="Mistyped")
    assert (bench.findings("H1"), count(bench)[0], bench.faults()) == ({"cutup.thickness": "missing"}, 2, [])

from datetime import date

import pytest

from qms.core.errors import Refused
from qms.gate.agenda import agenda
from qms.gate.nonconformities import raise_lost_evidence
from qms.subjects.audits.readiness import Weight, readiness
from qms.subjects.certification.services import documents_on, next_audit
from tests.support.cast import LOT, MOULDING
from tests.support.deciding import act, concede, erase, release

APPROVAL = {
    "certificate": "TA-1",
    "kind": "type-approval",
    "types": "R360",
    "issued_on": "2026-02-01",
    "valid_until": "2026-10-31",
}
SYSTEM = {"certificate": "QS-1", "kind": "quality-system", "issued_on": "2025-01-01", "valid_until": "2029-12-31"}


def cover(bench, hull):
    return bench.findings(hull).get("certificate.cover")


def test_a_type_without_a_scheme_needs_no_certificate_and_one_with_a_scheme_does(bench):
    bench.mould("H1")
    assert cover(bench, "H1") is None
    bench.enter("types", type="R360", scheme="3B")
    bench.enter("certificates", APPROVAL)
    assert cover(bench, "H1") == "missing"
    bench.enter("certificates", SYSTEM)
    assert (bench.status("H1"), bench.faults()) == ("ready", [])


@pytest.mark.parametrize(
    ("changes", "inside", "outside"),
    [
        ({}, "2026-02-01 00:00", "2026-01-31 23:59"),
        ({}, "2026-10-31 23:59", "2026-11-01 00:00"),
        ({"withdrawn_on": "2026-06-01"}, "2026-05-31 23:59", "2026-06-01 00:00"),
        ({"issued_on": "2021-06-01", "valid_until": "2031-06-01"}, "2026-06-01 12:00", "2026-06-02 12:00"),
    ],
)
def test_cover_counts_on_the_day_of_building_and_lasts_five_years_at_most(bench, changes, inside, outside):
    bench.enter("types", type="R360", scheme="3B")
    bench.mould("inside", moulded_at=inside)
    bench.mould("outside", moulded_at=outside)
    bench.enter("certificates", APPROVAL | changes, SYSTEM)
    assert (cover(bench, "inside"), cover(bench, "outside"), bench.held()) == (None, "fail", {"outside"})
    assert bench.faults() == []


def test_a_one_off_hull_needs_its_product_certificate(bench):
    bench.enter("types", type="R360", scheme="1")
    bench.mould("H1")
    bench.mould("H2")
    bench.enter("certificates", certificate="PC-1", kind="product", hulls="H1", issued_on="2026-05-01")
    assert (cover(bench, "H1"), cover(bench, "H2")) == (None, "missing")
    bench.enter("certificates", certificate="PC-1", withdrawn_on="2026-06-01")
    assert (bench.held(), bench.faults()) == ({"H1"}, [])


def test_a_product_certificate_older_than_its_hull_does_not_cover_it(bench):
    bench.enter("types", type="R360", scheme="1")
    bench.mould("H1")
    bench.mould("H2", moulded_at="2026-03-05 00:00")
    bench.enter("certificates", certificate="PC-1", kind="product", hulls="H1; H2", issued_on="2026-03-04")
    assert (cover(bench, "H1"), cover(bench, "H2")) == (None, "missing")


def test_a_withdrawn_material_approval_fails_the_lots_received_since(bench):
    bench.enter("lots", LOT | {"lot": "P2", "received_on": "2026-03-01"})
    bench.enter("certificates", SYSTEM | {"kind": "material", "material": "PE", "withdrawn_on": "2026-03-01"})
    assert (bench.findings("P1"), bench.findings("P2"), bench.faults()) == ({}, {"certificate.material": "fail"}, [])


@pytest.mark.parametrize("blank", ["types", "valid_until"])
def test_a_type_approval_says_what_it_covers_and_until_when(bench, blank):
    with pytest.raises(Refused, match=blank):
        bench.enter("certificates", APPROVAL | {blank: ""})


def test_a_lapsed_certificate_is_in_the_days_work_until_it_is_renewed(bench):
    def message():
        with bench.yard.read() as tx:
            return [task.text.english for task in agenda(tx)]

    bench.enter("type-standards", type="R360", valid_from="2026-01-01")
    bench.enter("certificates", APPROVAL)
    assert message() == ["Type approval TA-1 ended on 2026-10-31, and is not renewed"]
    bench.enter("certificates", APPROVAL | {"certificate": "TA-2", "valid_until": "2027-02-13"})
    assert message() == ["Type approval TA-2 ends on 2027-02-13"]
    bench.enter("certificates", certificate="TA-2", valid_until="2027-02-14", reason="Misread")
    assert message() == []


def test_the_latest_approved_revision_is_in_force(bench):
    manual = {"document": "QM", "title": "Manual", "kind": "manual", "approved_by": "QA"}
    bench.enter(
        "documents",
        manual | {"revision": "1", "valid_from": "2026-01-01", "approved_on": "2026-01-01"},
        manual
        | {"revision": "2", "valid_from": "2026-03-01", "approved_on": "2026-03-05", "withdrawn_on": "2026-09-01"},
        manual | {"revision": "3", "valid_from": "2026-06-01"},
    )
    days = ["2025-12-31", "2026-03-04", "2026-03-05", "2026-08-31", "2026-09-01"]
    with bench.yard.read() as tx:
        assert [[each.revision for each in documents_on(tx, date.fromisoformat(day))] for day in days] == [
            [],
            ["1"],
            ["2"],
            ["2"],
            [],
        ]


def test_the_next_audit_is_a_year_after_the_last_annual_one(bench):
    bench.enter("audits", {"held_on": "2026-02-03", "kind": "annual"}, {"held_on": "2026-07-01", "kind": "unannounced"})
    with bench.yard.read() as tx:
        assert next_audit(tx) == date(2027, 2, 3)


def test_readiness_lists_the_periods_gaps_after_what_is_worse(bench):
    bench.enter("lots", LOT | {"lot": "P2", "certificate": ""})
    bench.mould("hot", temp_bow_c="270")
    bench.mould("gap", cooling_min="", lot="P2")
    bench.mould("earlier gap", cooling_min="", moulded_at="2026-02-28 23:00")
    with bench.yard.read() as tx:
        lines = readiness(tx, date(2026, 3, 1), date(2026, 12, 31))
    assert [line.subject for line in lines if line.weight is Weight.EVIDENCE] == [("lots", "P2"), ("hulls", "gap")]
    assert [line.path for line in lines if line.weight is Weight.OPEN] == ["/records/nonconformities/NC-0001"]
    assert lines[0].weight is Weight.URGENT


def gaps(bench):
    lines = act(bench, readiness, date(2026, 1, 1), date(2026, 12, 31))
    return {line.subject[1]: line.text.english for line in lines if line.weight is Weight.EVIDENCE}


def test_readiness_lists_a_released_hulls_gap_unless_it_was_conceded(bench):
    bench.mould("conceded", cooling_min="")
    act(bench, raise_lost_evidence, ("hulls", "conceded"), ["moulding.cooling"], "The timer failed")
    concede(bench, "conceded")
    bench.mould("recalled")
    release(bench, "conceded", "recalled")
    erase(bench, "mouldings", "cooling_min", hull="recalled")
    assert list(gaps(bench)) == ["recalled"]


def test_readiness_says_once_what_more_than_three_hulls_lack(bench):
    bench.enter("mouldings", *(MOULDING | {"hull": hull, "cooling_min": ""} for hull in "ABC"))
    assert list(gaps(bench)) == ["A", "B", "C"]
    bench.mould("D", cooling_min="")
    assert gaps(bench) == {"A": "Cooling time is not recorded (BKI 4.B.2.7). The same holds for B, C, D"}

"""Who may weld, and for how long a welder stays in practice."""

from datetime import date

import pytest

from qms.core.dates import months_after
from qms.core.errors import Refused
from qms.subjects.welding import tasks as agenda
from tests.support.cast import ADMIN
from tests.support.welding import CERTIFICATE, NDT_CLAUSE, PROCEDURE, weld

FAILS, LACKS, BROKEN = {"weld.welder": "fail"}, {"weld.welder": "missing"}, {"weld.continuity": "fail"}


def amend(shop, **cells):
    shop.enter("qualifications", certificate="Q1", reason="As the certificate says", **cells)


def confirm(shop, day):
    shop.enter("confirmations", certificate="Q1", confirmed_on=day, confirmed_by="Foreman")


@pytest.mark.parametrize(
    ("changes", "found"),
    [
        ({"thickness_mm": "20"}, {}),
        ({"thickness_mm": "20.01"}, FAILS),
        ({"thickness_mm": "3"}, {}),
        ({"thickness_mm": "2.99"}, FAILS),
        ({"welded_at": "2026-01-10 00:00"}, {}),
        ({"welded_at": "2026-01-09 23:59"}, FAILS),
        ({"welded_at": "2026-04-20 23:59"}, {}),
        ({"welded_at": "2026-04-21 00:00"}, FAILS),
        ({"welder": "W-99"}, FAILS),
        ({"welder": ""}, LACKS),
        ({"thickness_mm": ""}, LACKS | {"weld.procedure": "missing"}),
        ({"thickness_mm": "", "welded_at": "2026-04-21 00:00"}, FAILS | {"weld.procedure": "missing"}),
    ],
)
def test_a_weld_is_judged_by_the_certificate_of_its_own_day(shop, changes, found):
    amend(shop, expires_on="2026-04-20")
    weld(shop, "J1", **changes)
    assert shop.findings("J1") == found


def test_a_certificate_for_another_process_covers_nothing(shop):
    shop.enter("procedures", PROCEDURE | NDT_CLAUSE | {"procedure": "G1", "process": "hot-gas"})
    weld(shop, "J1", procedure="G1")
    assert shop.findings("J1") == FAILS


@pytest.mark.parametrize("blank", [{"expires_on": ""}, {"thickness_min_mm": "", "thickness_max_mm": ""}])
def test_a_certificate_with_a_blank_scope_never_passes(shop, blank):
    shop.enter("qualifications", CERTIFICATE | {"welder": "W-02", "certificate": "Q2"} | blank)
    weld(shop, "J1", welder="W-02")
    assert shop.findings("J1") == LACKS


@pytest.mark.parametrize(("group", "found"), [("pe", {}), ("PP", FAILS), ("", LACKS)])
def test_a_material_group_counts_where_the_certificate_names_one(shop, group, found):
    weld(shop, "J1")
    amend(shop, material_group="PE")
    shop.enter("procedures", procedure="E1", material_group=group)
    assert shop.findings("J1") == found


@pytest.mark.parametrize(
    ("day", "found"), [("04-20", {}), ("04-30", FAILS), ("05-01", {}), ("06-30", {}), ("07-01", FAILS)]
)
def test_a_prolongation_counts_from_the_day_it_was_granted(shop, day, found):
    weld(shop, "J1", welded_at=f"2026-{day} 09:00")
    amend(shop, expires_on="2026-04-20", prolonged_on="2026-05-01", prolonged_until="2026-06-30")
    assert shop.findings("J1") == found


def test_half_a_prolongation_is_refused(shop):
    with pytest.raises(Refused, match="needs both"):
        amend(shop, prolonged_until="2029-12-31")


def test_a_withdrawal_holds_the_hulls_welded_since_under_one_nonconformity(shop):
    for hull, day in (("H1", 12), ("H2", 13), ("H3", 14)):
        weld(shop, f"J{day}", hull=hull, welded_at=f"2026-04-{day} 09:00")
    amend(shop, withdrawn_on="2026-04-13")
    assert shop.held() == {"H2", "H3"}
    assert len(shop.nonconformities()) == 1


def test_a_late_certificate_clears_the_finding_and_the_hold_stays(shop):
    weld(shop, "J1", welder="W-02")
    late = CERTIFICATE | {"welder": "W-02", "certificate": "Q2"}
    shop.enter("qualifications", late, by=ADMIN)
    assert (shop.findings("J1"), shop.status("H1")) == ({}, "held")


def test_a_renewal_leaves_the_wording_of_an_earlier_failure(shop):
    amend(shop, expires_on="2026-04-01")
    weld(shop, "J1")
    shop.enter("qualifications", CERTIFICATE | {"certificate": "Q2", "issued_on": "2026-05-01"})
    assert shop.message("J1", "weld.welder") == (
        "W-01 was not qualified on 2026-04-13. Certificate Q1 ended on 2026-04-01 (BKI 4.C.4.4)"
    )


@pytest.mark.parametrize(("start", "end"), [("2026-08-31", "2027-02-28"), ("2027-08-31", "2028-02-29")])
def test_months_are_calendar_months(start, end):
    assert months_after(date.fromisoformat(start), 6) == date.fromisoformat(end)


@pytest.mark.parametrize(("at", "found"), [("2026-07-10 23:59", {}), ("2026-07-11 00:00", BROKEN)])
def test_six_months_may_pass_after_the_issue(shop, at, found):
    weld(shop, "J1", welded_at=at)
    assert shop.findings("J1") == found


def test_a_break_lasts_until_a_confirmation_bridges_it(shop):
    weld(shop, "J1", welded_at="2026-08-01 09:00")
    confirm(shop, "2026-08-02")
    weld(shop, "J2", hull="H2", welded_at="2026-08-03 09:00")
    assert shop.findings("J1") == shop.findings("J2") == BROKEN
    assert len(shop.nonconformities()) == 1
    confirm(shop, "2026-04-01")
    assert shop.findings("J1") == shop.findings("J2") == {}
    shop.void("confirmations", "Q1|2026-04-01")
    assert shop.findings("J2") == BROKEN


def test_only_a_weld_that_the_certificate_covers_keeps_it_alive(shop):
    weld(shop, "late", welded_at="2026-08-01 09:00")
    weld(shop, "between", thickness_mm="22")
    assert (shop.findings("late"), shop.findings("between")) == (BROKEN, FAILS)
    shop.enter("welds", weld="between", thickness_mm="12", reason="Typed wrongly")
    assert shop.findings("late") == {}
    shop.enter("welds", weld="between", welder="W-02", reason="Typed wrongly")
    assert shop.findings("late") == BROKEN


def test_a_new_certificate_starts_afresh(shop):
    shop.enter("qualifications", CERTIFICATE | {"certificate": "Q2", "issued_on": "2026-07-20"})
    weld(shop, "J1", welded_at="2026-08-01 09:00")
    assert shop.findings("J1") == {}


def lines(shop):
    with shop.yard.read() as tx:
        return [task.text.english for task in agenda.tasks(tx)]


@pytest.mark.parametrize(
    ("expires_on", "message"),
    [
        ("2027-02-14", []),
        ("2027-02-13", ["W-01: certificate Q1 ends on 2027-02-13"]),
        ("2026-12-14", ["W-01: certificate Q1 ended on 2026-12-14"]),
    ],
)
def test_the_days_work_tells_of_a_certificate_60_days_ahead(shop, expires_on, message):
    amend(shop, issued_on="2026-11-01", expires_on=expires_on)
    assert lines(shop) == message
    shop.enter("qualifications", CERTIFICATE | {"certificate": "Q2", "issued_on": "2026-12-01"})
    assert lines(shop) == []


@pytest.mark.parametrize(
    ("issued_on", "message"),
    [
        ("2026-08-14", []),
        ("2026-08-13", ["W-01: Q1 needs a weld or a confirmation by 2027-02-13"]),
        ("2026-06-14", ["W-01: continuity under Q1 lapsed after 2026-12-14"]),
    ],
)
def test_the_days_work_tells_of_continuity_60_days_ahead(shop, issued_on, message):
    amend(shop, issued_on=issued_on)
    assert lines(shop) == message

"""Instruments: a use out of calibration is a finding, and one found out of tolerance holds what it measured."""

import pytest

from qms.storage.attachments import attach
from qms.subjects.calibration import tasks as agenda
from qms.subjects.moulding.records import Trace
from tests.support.cast import ADMIN, MOULDING, QA, cutup
from tests.support.welding import NDT, weld


@pytest.fixture
def lab(shop):
    shop.set_up().enter("instruments", {"instrument": "X", "kind": "scale"}, {"instrument": "X2", "kind": "scale"})
    shop.enter("instruments", instrument="X2", retired="yes")
    return shop


def calibrate(lab, day, until="2027-06-30", found_ok="yes", instrument="X", **cells):
    lab.enter("calibrations", instrument=instrument, calibrated_on=day, valid_until=until, found_ok=found_ok, **cells)


def weigh(lab, *days, instrument="X"):
    for day in days:
        lab.mould(day, moulded_at=f"2026-{day} 08:00", instruments=instrument)


@pytest.mark.parametrize(
    ("at", "status"),
    [("02-28 23:59", "incomplete"), ("03-01 00:00", "ready"), ("05-31 23:59", "ready"), ("06-01 00:00", "held")],
)
def test_a_calibration_covers_its_first_and_last_days(lab, at, status):
    calibrate(lab, "2026-03-01", "2026-05-31")
    lab.mould("A", moulded_at=f"2026-{at}", instruments="X")
    assert lab.status("A") == status


def test_a_late_calibration_completes_the_evidence_and_a_voided_one_takes_it_away(lab):
    weigh(lab, "04-01")
    calibrate(lab, "2026-03-01", until="")
    assert lab.findings("04-01") == {"instrument.calibration": "missing"}
    calibrate(lab, "2026-03-01")
    assert lab.status("04-01") == "ready"
    lab.void("calibrations", "X|2026-03-01")
    assert lab.status("04-01") == "incomplete"


def test_uses_after_one_lapse_share_a_nonconformity(lab):
    calibrate(lab, "2026-01-01", "2026-02-01")
    weigh(lab, "03-01", "04-01")
    assert (len(lab.held()), len(lab.nonconformities())) == (2, 1)


@pytest.mark.parametrize(("adjusted", "after"), [("yes", set()), ("no", {"06-02"})])
def test_out_of_tolerance_holds_all_since_the_last_good_calibration(lab, adjusted, after):
    for instrument, day in (("X", "2026-01-01"), ("X", "2026-03-01"), ("x", "2026-01-01")):
        calibrate(lab, day, instrument=instrument)
    weigh(lab, "02-28", "03-01", "06-01", "06-02")
    weigh(lab, "05-01", instrument="X2")
    calibrate(lab, "2026-06-01", found_ok="no", adjusted=adjusted)
    weigh(lab, "04-01")
    assert lab.held() == {"03-01", "04-01", "06-01"} | after
    assert len(lab.nonconformities()) == 1


def test_out_of_tolerance_opens_a_nonconformity_even_if_nothing_was_measured(lab):
    calibrate(lab, "2026-06-01", found_ok="no")
    assert [row.subject_kind for row in lab.nonconformities()] == ["calibrations"]


def test_voiding_the_last_good_calibration_widens_the_doubt(lab):
    calibrate(lab, "2026-01-01")
    calibrate(lab, "2026-03-01")
    calibrate(lab, "2026-06-01", found_ok="no")
    weigh(lab, "02-01")
    assert lab.held() == set()
    lab.void("calibrations", "X|2026-03-01")
    assert lab.held() == {"02-01"}


def test_the_hold_reaches_hulls_through_welds_and_their_tests(lab):
    calibrate(lab, "2026-01-01")
    weld(lab, "J1", instruments="X", welded_at="2026-02-01 09:00")
    weld(lab, "J2", hull="H2", welded_at="2026-02-01 09:00")
    weld(lab, "J3", hull="H3")
    lab.enter("weld-ndt", NDT | {"weld": "J2", "instruments": "X"})
    test = {"test": "T", "specimen": "1", "procedure": "E1", "strength_mpa": "20", "parent_strength_mpa": "21"}
    lab.enter("weld-tests", test | {"tested_on": "2026-03-01", "instruments": "X"})
    calibrate(lab, "2026-12-15", found_ok="no")
    assert lab.held() == {"H1", "H2", "H3"}
    assert lab.findings("T") == {"instrument.tolerance": "fail"}


def test_an_oven_trace_is_judged_on_the_day_of_its_hull(lab):
    calibrate(lab, "2026-01-01", "2026-03-04")
    lab.mould("A", moulded_at="2026-03-04 08:00")
    with lab.yard.write(QA) as tx:
        tx.put(Trace, hull="A", source_file=attach(tx, "oven.csv", b"min,oven\n0,20\n"), instruments="X")
    assert lab.status("A") == "ready"
    lab.enter("mouldings", hull="A", moulded_at="2026-03-05 08:00", reason="Wrong day")
    assert (lab.findings("TR-0001"), lab.status("A")) == ({"instrument.calibration": "fail"}, "held")


def test_a_cutup_has_one_finding_for_all_its_points(lab):
    lab.mould("A")
    lab.enter("cutups", *(point | {"instruments": "X"} for point in cutup("A")))
    assert lab.message("A", "instrument.calibration") == (
        "X has no calibration on record by 2026-12-01 (Calibration practice)"
    )


@pytest.fixture
def laminating(lab):
    lab.enter("types", type="G", process="laminated")
    lab.enter("hulls", *({"hull": f"G{n}", "type": "G", "built_on": f"2026-0{n}-01"} for n in (2, 3, 4)))
    calibrate(lab, "2026-01-01")
    return lab


def test_the_hold_reaches_every_hull_that_a_laminate_test_stands_for(laminating):
    specimen = {"property": "tensile_strength_mpa", "specimen": "1", "value": "120", "tested_on": "2026-05-01"}
    run = {"stands_for": "run", "run_from": "G2", "run_to": "G3"}
    laminating.enter("laminate-tests", specimen | run | {"hull": "G2", "instruments": "X"})
    calibrate(laminating, "2026-06-01", found_ok="no")
    assert laminating.held() == {"G2", "G3"}


def test_the_hold_reaches_the_hulls_that_cured_while_a_logger_ran(laminating):
    for n in (2, 3):
        laminating.enter("layups", hull=f"G{n}", workshop="A", started_at=f"2026-0{n}-01 08:00")
    laminating.enter("layups", hull="G4", started_at="2026-04-01 08:00", instruments="X")
    laminating.enter("climate", workshop="A", read_at="2026-02-02 08:00", temperature_c="20", instruments="X")
    calibrate(laminating, "2026-06-01", found_ok="no")
    assert laminating.held() == {"G2", "G4"}


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"until": "2027-02-14"}, []),
        ({"until": "2027-02-13"}, ["The calibration of X ends on 2027-02-13"]),
        ({"until": "2026-12-15"}, ["The calibration of X ends on 2026-12-15"]),
        ({"until": "2026-12-14"}, ["The calibration of X ended on 2026-12-14"]),
        ({"until": ""}, ["Instrument X has no valid calibration on record"]),
        ({"found_ok": "no"}, ["Instrument X is out of tolerance"]),
    ],
)
def test_the_days_work_tells_of_a_calibration_60_days_ahead(lab, cells, message):
    calibrate(lab, "2026-01-01", **cells)
    with lab.yard.read() as tx:
        assert [task.text.english for task in agenda.tasks(tx)] == message


@pytest.fixture
def gauged(lab):
    """Five hulls from a mould that began at 197, of which the third was cut up, and passed by the gauge X."""
    lab.enter("moulds", mould="M1", hulls_since_cutup="197")
    lab.enter("mouldings", *(MOULDING | {"hull": f"A{n}"} for n in (1, 2, 3)))
    calibrate(lab, "2026-01-01")
    lab.enter("cutups", *(point | {"instruments": "X"} for point in cutup("A3")))
    lab.mould("A4")
    assert (lab.held(), lab.findings("A4")) == (set(), {})
    return lab


def test_a_cutup_by_a_gauge_found_out_of_tolerance_holds_its_run_and_restarts_no_count(gauged):
    calibrate(gauged, "2026-12-10", found_ok="no")
    assert (gauged.held(), gauged.findings("A4")["cutup.frequency"]) == ({"A1", "A2", "A4"}, "fail")
    gauged.void("calibrations", "X|2026-12-10")
    assert (gauged.findings("A4"), gauged.faults()) == ({}, [])


def test_a_cutup_by_a_gauge_without_a_calibration_restarts_no_count(gauged):
    gauged.void("calibrations", "X|2026-01-01")
    assert (gauged.held(), gauged.faults()) == ({"A4"}, [])


@pytest.mark.parametrize(
    ("found", "corrected"),
    [
        ({"found_ok": "no", "adjusted": "no"}, {"found_ok": "yes"}),
        ({"found_ok": "no", "adjusted": "no"}, {"adjusted": "yes"}),
        ({"until": "2026-02-15"}, {"valid_until": "2027-01-01"}),
    ],
)
def test_a_corrected_calibration_frees_no_later_hull_unseen(lab, found, corrected):
    calibrate(lab, "2026-02-01", **found)
    weigh(lab, "03-04")
    correction = {"instrument": "X", "calibrated_on": "2026-02-01", "reason": "Mistyped"}
    lab.enter("calibrations", **correction, certificate="C-1", by=ADMIN)
    assert lab.waiting() == set()
    lab.enter("calibrations", **correction, **corrected, by=ADMIN)
    weigh(lab, "03-05")
    assert (lab.waiting(), lab.status("03-05") in ("incomplete", "held")) == ({"X|2026-02-01"}, True)


def test_a_calibration_that_an_administrator_corrects_waits_for_review(lab):
    calibrate(lab, "2026-02-01")
    weigh(lab, "03-04")
    lab.enter(
        "calibrations", instrument="X", calibrated_on="2026-02-01", valid_until="2027-01-01", reason="Typo", by=ADMIN
    )
    assert lab.status("03-04") == "incomplete"
    lab.accept()
    assert lab.status("03-04") == "ready"

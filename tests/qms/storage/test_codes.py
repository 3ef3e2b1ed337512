"""Codes that look alike are one code, and a mistyped one can be changed."""

import re

import pytest

from qms.core.errors import Forbidden, Refused
from qms.gate.nonconformities import raise_by_hand
from qms.gate.records.nonconformities import Hold
from qms.gate.renaming import rename
from qms.gate.reviews import put_back
from qms.register import twins
from qms.register.search import search
from qms.storage.derived import HullState
from qms.storage.history import history
from qms.subjects.audits.services import draw_hulls
from tests.support import laminated, welding
from tests.support.cast import AUDITOR, BUILDER, LOT, MOULDING, QA, cutup
from tests.support.commands import answer
from tests.support.deciding import act, concede, decide, inspect, open_numbers, recalled, release, spoil_lot
from tests.support.laminated import laminate, readings

LOOK_ALIKES = [
    "m1-ä 1",
    "M1\N{EN DASH}Ä 1",
    "M1\N{MINUS SIGN}Ä\N{NO-BREAK SPACE}1 \N{ZERO WIDTH SPACE}",
    "M\N{SOFT HYPHEN}1-Ä 1",
]


@pytest.mark.parametrize("twin", LOOK_ALIKES)
def test_a_new_twin_is_refused_and_a_reference_finds_the_record(bench, twin):
    bench.mould("M1-Ä 1", temp_oven_c="320")
    with pytest.raises(Refused, match="looks the same"):
        bench.mould(twin)
    bench.enter("sea-trials", hull=twin, tested_on="2026-04-01")
    assert bench.get("sea-trials", "M1-Ä 1|2026-04-01|")


def test_twins_within_one_file_are_refused_too(bench):
    with pytest.raises(Refused, match="looks the same"):
        bench.enter("lots", LOT | {"lot": "p2"}, LOT | {"lot": "P2"})


def test_codes_that_really_differ_stay_apart(bench):
    bench.enter("mouldings", *(MOULDING | {"hull": code} for code in ("a-1", "Ä-1", "A 1", "A1")))
    bench.void("mouldings", "a-1")
    bench.mould("A-1", lot="p1", mould="m1")
    assert (bench.get("mouldings", "A-1").lot, len(bench.all(HullState)), bench.faults()) == ("P1", 4, [])


def test_readings_count_for_their_workshop_however_its_name_is_typed(empty):
    laminate(empty).enter(
        "climate", readings()[3] | {"workshop": "shop", "read_at": "2026-03-04 14:00", "temperature_c": "10"}
    )
    assert empty.status("L1") == "held"


def test_a_welders_name_finds_their_certificate(empty):
    shop = welding.set_up(empty)
    welding.weld(shop, "J1", welder="w\N{NON-BREAKING HYPHEN}01")
    assert (shop.get("welds", "J1").welder, shop.findings("J1")) == ("W-01", {})


def test_twins_that_are_already_stored_stay_need_an_exact_match_and_are_shown(bench, monkeypatch, visit):
    with monkeypatch.context() as as_released:
        as_released.setattr("qms.storage.codes.match", lambda *_arguments: None)
        bench.enter("lots", LOT | {"lot": "Ab"}, LOT | {"lot": "aB"})
    act(bench, twins.find)
    bench.mould("H1", lot="aB")
    with pytest.raises(Refused, match="could mean Ab / aB"):
        bench.mould("H2", lot="AB")
    assert "Codes that look alike: 1" in visit(bench, "qa").text("/")
    act(bench, rename, "lots", "aB", "AB-2", "A twin")
    assert (act(bench, twins.remaining), bench.faults()) == ([], [])


@pytest.mark.parametrize(
    ("stored", "typed"),
    [
        ("Лодка-7", "ЛОДКА"),
        ("Väinö-7", "vaino"),
        ("Vaino-7", "VÄINÖ"),
        ("ΒΆΡΚΑ-7", "βαρκα"),
        ("Straße-7", "strasse"),
        ("Ø[1]^-7", "o[1]^"),
    ],
)
def test_search_ignores_case_and_accents_in_any_script(bench, stored, typed):
    bench.enter("mouldings", MOULDING | {"hull": stored}, MOULDING | {"hull": "Öther"})
    assert [row.key for hits in act(bench, search, QA, typed).hits for row in hits.rows] == [stored]


@pytest.mark.parametrize("path", ["/hulls?sort=key", "/hulls?sort=built_at", "/records/mouldings?sort=hull"])
def test_lists_sort_s9_before_s10(bench, visit, path):
    bench.enter("mouldings", *(MOULDING | {"hull": f"S-{n}"} for n in (10, 9, 100)))
    assert list(dict.fromkeys(re.findall(r">(S-\d+)<", visit(bench, "qa").text(path)))) == ["S-9", "S-10", "S-100"]


def test_a_renamed_hull_keeps_its_holds_decisions_release_and_history(bench, visit):
    bench.mould("H1", temp_bow_c="270")
    bench.enter("sea-trials", hull="H1", tested_on="2026-04-01", stops="no")
    concede(bench, "H1")
    release(bench, "H1", left_on="2026-12-01")
    bench.mould("H2", temp_bow_c="270")
    act(
        bench,
        draw_hulls,
        "auditor",
        {"first_day": "2026-01-01", "last_day": "2026-12-01", "size": 2, "seed": "x"},
        by=AUDITOR,
    )
    for old, new in (("H1", "K-1"), ("H2", "K-2")):
        act(bench, rename, "hulls", old, new, "Mistyped")
    assert {row.key: row.status for row in bench.all(HullState)} == {"K-1": "released", "K-2": "held"}
    assert (recalled(bench), len(bench.all(Hold)), bench.waiting(), bench.faults()) == (set(), 2, set(), [])
    assert [event.entry.key for event in act(bench, history, "mouldings", ["K-1"])] == ["H1", "K-1", "H1"]
    assert sorted(bench.get("spot-checks", "SC-0001").drawn) == ["K-1", "K-2"]
    concede(bench, "K-2", number="NC-0002")
    assert (bench.status("K-2"), answer(bench.folder, "hull", "h2")["hull"]) == ("ready", "K-2")
    assert visit(bench, "auditor").get("/hulls/H1").location == "/hulls/K-1"


def test_the_old_code_stays_reserved_and_leads_to_the_new(bench):
    act(bench, rename, "lots", "P1", "P-100", "Mistyped")
    bench.mould("H1", lot="P1")
    with pytest.raises(Refused, match="was renamed P-100"):
        bench.enter("lots", LOT)
    bench.enter("lots", LOT | {"lot": "P2"})
    for taken in ("P1", "p-100"):
        with pytest.raises(Refused, match="is taken"):
            act(bench, rename, "lots", "P2", taken, "Mistyped")
    with pytest.raises(Forbidden):
        act(bench, rename, "lots", "P2", "P3", "Mistyped", by=BUILDER)
    act(bench, rename, "lots", "P-100", "P1", "It was right after all")
    assert (bench.get("mouldings", "H1").lot, bench.faults()) == ("P1", [])


@pytest.mark.parametrize("trouble", ["failed", "conceded", "by hand", "corrected"])
def test_a_renamed_lot_treats_its_later_hulls_as_before(bench, trouble):
    bench.mould("H1")
    if trouble == "by hand":
        act(bench, raise_by_hand, title="Wet", description="", subject=("lots", "P1"))
    else:
        spoil_lot(bench)
    if trouble == "conceded":
        concede(bench, scope="subject")
    if trouble == "corrected":
        bench.enter("lots", lot="P1", density_g_cm3="0.938", reason="Misread", by=BUILDER)
    act(bench, rename, "lots", "P1", "P9", "Mistyped")
    bench.mould("H2", lot="P9")
    expected = {"conceded": "ready", "corrected": "incomplete"}.get(trouble, "held")
    assert (bench.status("H2"), open_numbers(bench), bench.faults()) == (expected, ["NC-0001"], [])


def test_a_renamed_hull_keeps_its_place_in_the_count(bench):
    bench.enter("moulds", mould="M1", hulls_since_cutup=198)
    bench.enter("mouldings", *(MOULDING | {"hull": number} for number in ("A", "B", "C", "D", "E")))
    bench.enter("cutups", *cutup("D"))
    before = [bench.findings(number) for number in "ABCDE"]
    for old, new in (("A", "Z"), ("D", "0")):
        act(bench, rename, "hulls", old, new, "Mistyped")
    assert before[1:3] == [{}, {"cutup.frequency": "fail"}]
    assert ([bench.findings(number) for number in "ZBC0E"], bench.faults()) == (before, [])


def test_a_hull_that_is_renamed_during_its_repair_is_freed_by_its_inspection(empty):
    shop = welding.set_up(empty)
    welding.weld(shop, "J1")
    welding.sign(shop, "H1", False)
    decide(shop, "rework", "H1")
    act(shop, rename, "hulls", "H1", "W-1", "Mistyped")
    inspect(shop, "W-1", "yes")
    assert (shop.status("W-1"), shop.faults()) == ("ready", [])


def test_a_correction_can_be_put_back_after_its_record_was_renamed(bench):
    bench.mould("H1")
    bench.enter("lots", lot="P1", pigment_pct="2.5", reason="Mistyped", by=BUILDER)
    act(bench, rename, "lots", "P1", "P2", "Mistyped")
    act(bench, put_back, ["RV-0001"], "The certificate says 2")
    assert (bench.get("lots", "P2").pigment_pct, bench.status("H1"), bench.faults()) == (2, "ready", [])


def test_a_failed_run_whose_ends_were_renamed_reaches_hulls_by_either_number(empty):
    laminated.laminate(empty, hulls=[laminated.hull("L1"), laminated.hull("L5")])
    run = {"stands_for": "run", "run_from": "L1", "run_to": "L5", "tested_on": "2026-05-01"}
    empty.enter("laminate-tests", *laminated.specimens(values={"tensile_strength_mpa": [60] * 5}, **run))
    for number in "15":
        act(empty, rename, "hulls", f"L{number}", f"M{number}", "Mistyped")
    empty.enter("hulls", *map(laminated.hull, ("L2", "M3", "N1")))
    assert (empty.held(), empty.faults()) == ({"M1", "L2", "M3", "M5"}, [])

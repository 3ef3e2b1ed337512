"""The welded sample yard, and findings that follow from the facts alone."""

import csv
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qms.storage.derived import Finding, Link
from tests.support.cast import DATA
from tests.support.commands import answer, read_csv, run
from tests.support.welding import CERTIFICATE, WELD

SAMPLE = DATA / "sample-yard"
TABLED = ("weld.welder", "weld.continuity", "weld.procedure", "weld.inspection", "lot.use", "lot.density")


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "America/Los_Angeles"])
def test_the_sample_yard_gives_its_expected_results_in_any_order_and_zone(tmp_path, zone):
    yard, files = tmp_path / "yard", tmp_path / "files"
    files.mkdir()
    for source in (SAMPLE / "welded").iterdir():
        header, *rows = read_csv(source)
        random.Random(zone).shuffle(rows)
        with (files / source.name).open("w", newline="") as file:
            csv.writer(file).writerows([header, *rows])
    run(yard, "init", "--timezone", zone)
    answer(yard, "import", files)
    findings = [[row["subject"], row["rule"], row["verdict"]] for row in answer(yard, "findings")]
    judged = [row for row in findings if row[1] in TABLED or row[2] == "fail"]
    assert sorted(judged) == sorted(read_csv(SAMPLE / "expected/welded-findings.csv")[1:])
    held = [[row["hull"]] for row in answer(yard, "hulls", "--status", "held")]
    assert sorted(held) == read_csv(SAMPLE / "expected/welded-held.csv")[1:]
    assert answer(yard, "trace", "S02")["hulls"] == ["W700-11"]
    assert answer(yard, "hull", "W700-11")["lots"] == ["R01", "S01", "S02"]
    assert run(yard, "verify").exit_code == 0


days = st.sampled_from(["2026-02-01", "2026-05-01", "2026-08-01", "2026-08-02", "2026-12-01"])


@st.composite
def entries(draw):
    second = CERTIFICATE | {"certificate": "Q2", "welder": draw(st.sampled_from(["W-01", "W-02"]))}
    specimen = {"specimen": "1", "procedure": "E1", "parent_strength_mpa": "20"}
    rows = [
        ("qualifications", second | {"issued_on": draw(days)}),
        ("qualifications", {"certificate": "Q1", "withdrawn_on": draw(days | st.none())}),
        ("confirmations", {"certificate": "Q1", "confirmed_on": draw(days), "confirmed_by": "Foreman"}),
    ]
    for test, strength in (("good", "19"), ("bad", "9")):
        rows.append(("weld-tests", specimen | {"test": test, "strength_mpa": strength, "tested_on": draw(days)}))
    for day in draw(st.sets(days, max_size=2)):
        result = {"found_ok": draw(st.booleans()), "adjusted": draw(st.booleans()), "valid_until": "2026-12-01"}
        rows.append(("calibrations", {"instrument": "T", "calibrated_on": day} | result))
    for number in range(4):
        cells = {"weld": f"J{number}", "hull": f"H{number % 3 + 1}", "welded_at": draw(days), "instruments": "T"}
        rows.append(("welds", WELD | cells | {"thickness_mm": draw(st.sampled_from(["15", "22"]))}))
    return rows, draw(st.permutations(rows))


@settings(max_examples=6)
@given(entries())
def test_any_order_of_entry_gives_the_same_findings_and_links(fresh_shop, orders):
    results = []
    for order in orders:
        shop = fresh_shop()
        shop.enter("instruments", instrument="T", kind="thermometer")
        for name, cells in order:
            shop.enter(name, cells)
        results.append([sorted(map(repr, shop.all(model))) for model in (Finding, Link)])
    assert results[0] == results[1]
    assert shop.faults() == []

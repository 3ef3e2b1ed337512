import csv
import io
import json
import sqlite3
import zipfile
from contextlib import closing
from datetime import UTC, datetime

import pytest

from qms.admin.restores import record_restore
from qms.core.errors import HullbookError
from qms.ledger.pack_check import check_pack
from qms.ledger.pack_files import CHAIN, CONTENTS, WORKBOOK
from qms.reports.pack.building import build_pack
from qms.reports.pack.period import Period
from qms.reports.pack.results import Results
from qms.storage.attachments import attach
from qms.storage.kinds import kinds
from qms.subjects.accounts.records import Secret
from tests.support.cast import LOT, QA, cutup
from tests.support.commands import run
from tests.support.databases import sqlite_only
from tests.support.deciding import concede, erase, finish, release, spoil_lot
from tests.support.packs import MARCH, ODD_NAMES, YEAR, Pack, pdf_text, squeezed
from tests.support.visitors import make_app


def test_a_period_runs_from_midnight_to_midnight_in_the_yards_zone(bench):
    times = {"A": "02-28 23:59:59", "B": "03-01 00:00", "C": "03-31 23:59:59", "D": "04-01 00:00"}
    for hull, time in times.items():
        bench.mould(hull, moulded_at=f"2026-{time}", operator=f"Operator of {hull}")
    pack = Pack(bench, MARCH)
    assert pack.column("Hull register", "hull") == pack.column("mouldings", "hull") == ["B", "C"]
    assert [hull for hull in times if f"Operator of {hull}".encode() in pack.files[CONTENTS]] == ["B", "C"]
    assert [entry[5] for entry in map(json.loads, pack.lines(CHAIN)) if entry[4] == "mouldings"] == list(times)
    assert check_pack(pack.path).faults == []


def test_what_the_periods_hulls_rest_on_comes_along_and_no_more(bench):
    with bench.yard.write(QA) as tx:
        old, new, other = (attach(tx, "../Prüfung: 证书.pdf", content) for content in (b"old", b"new", b"other"))
    bench.enter("lots", LOT | {"certificate_file": old}, LOT | {"lot": "P2", "certificate_file": other})
    bench.enter("lots", lot="P1", certificate_file=new, reason="A clearer scan")
    bench.mould("H1")
    bench.mould("H2", moulded_at="2026-05-01 08:00")
    bench.enter("cutups", *cutup("H2", bottom="5.0"))
    pack = Pack(bench, MARCH)
    assert pack.column("lots", "lot") == ["P1"]
    assert pack.column("Findings", "rule") == ["cutup.thickness"]
    assert len(pack.sheet("cutups")) == 40
    assert {name: content for name, content in pack.files.items() if name.startswith("attachments/")} == {
        f"attachments/{old[:16]}-Prufung_.pdf": b"old",
        f"attachments/{new[:16]}-Prufung_.pdf": b"new",
    }


def test_no_correction_or_void_takes_a_hull_out_of_sight(bench):
    for hull in ("H1", "H2"):
        bench.mould(hull)
    bench.enter("mouldings", hull="H1", moulded_at="2026-06-01 08:00", reason="Moved to June")
    bench.void("mouldings", "H2", reason="Never built")
    pack = Pack(bench, MARCH)
    assert pack.sheet("Hull register") == []
    assert pack.column("Corrections", "reason") == ["Moved to June", "Never built"]
    for words in ("Moved to June", "Never built", "2026-03-04 08:00 → 2026-06-01 08:00"):
        assert squeezed(words) in pack.report
    assert check_pack(pack.path).faults == []


def test_a_correction_made_in_the_period_is_in_its_pack_whatever_it_corrects(bench):
    bench.turn_back_to(datetime(2026, 3, 9, tzinfo=UTC))
    bench.mould("H1", moulded_at="2026-02-01 08:00")
    bench.enter("mouldings", hull="H1", cooling_min="45.5", reason="Read the chart again")
    assert Pack(bench, MARCH).column("Corrections", "change") == ["Cooling time: 45 min → 45.5 min"]


def test_a_nonconformity_still_open_from_before_is_in_the_pack(bench):
    bench.turn_back_to(datetime(2026, 2, 2, tzinfo=UTC))
    bench.mould("H1", moulded_at="2026-02-01 08:00", temp_oven_c="299")
    assert Pack(bench, MARCH).column("nonconformities", "subject") == ["H1"]


def test_the_first_page_names_failures_and_gaps(bench):
    bench.mould("H1")
    bench.mould("H2", temp_oven_c="285.1")
    bench.mould("H3", cooling_min="")
    report = Pack(bench).report
    first_page = report.partition("Contents")[0]
    for words in ("3 Hulls built", "1 Checks failed", "Hulls held (1): H2", "Missing: Cooling time (1)"):
        assert squeezed(words) in first_page
    assert squeezed("285.1 °C is 0.1 °C above the limit of 285 °C") in report


def test_the_report_names_recalls_of_any_period_unsigned_departures_restores_and_a_conceded_lot(bench):
    spoil_lot(bench)
    concede(bench, scope="subject")
    bench.mould("Old", moulded_at="2026-02-01 08:00")
    release(bench, "Old")
    erase(bench, "mouldings", "cooling_min", hull="Old")
    bench.mould("H1")
    bench.enter("departures", hull="H1", left_on="2026-03-09")
    with bench.yard.write(QA) as tx:
        record_restore(tx, "yard.backup")
    first_page, _contents, rest = Pack(bench, MARCH).report.partition("Contents")
    assert squeezed("CON-1 Lot P1") in rest
    for words in ("recall list, from any period (1): Old", "without a signed release (1): H1", "backup on 2026-12-15"):
        assert squeezed(words) in first_page


def test_a_concession_of_an_earlier_period_comes_with_the_lots_that_it_covers(bench):
    bench.turn_back_to(datetime(2026, 2, 2, tzinfo=UTC))
    spoil_lot(bench)
    concede(bench, scope="material")
    finish(bench)
    bench.yard.clock.now = datetime(2026, 3, 9, tzinfo=UTC)
    bench.enter("lots", LOT | {"lot": "P2", "received_on": "2026-03-02", "density_g_cm3": "0.948"})
    with bench.yard.read() as tx:
        records = Period(tx, *MARCH).records
    assert [row.concession for row in records["dispositions"]] == ["CON-1"]
    assert [row.name for row in records["attachments"]] == ["concession.pdf"]


def test_an_empty_yard_gives_a_pack_that_claims_nothing(empty):
    pack = Pack(empty)
    assert squeezed("No hull was built in this period") in pack.report
    assert squeezed("No check fails") not in pack.report
    assert check_pack(pack.path).faults == []


@pytest.mark.slow
def test_a_pack_of_all_time_has_every_record_of_every_kind(demo):
    pack = Pack(demo, (YEAR[0].replace(year=2000), YEAR[1].replace(year=2100)))
    with demo.yard.read() as tx:
        stored = {name: count for name, kind in kinds().items() if (count := tx.count(kind.model))}
    report = pack.report
    assert {name: len(pack.sheet(name)) for name in stored} == stored
    assert [name for name in stored if squeezed(f"{kinds()[name].plural} {stored[name]}") not in report] == []
    assert squeezed("Mould M1, recipe") in report
    assert check_pack(pack.path).faults == []


def test_a_pack_holds_no_secret(bench):
    make_app(bench)
    pack = Pack(bench)
    with zipfile.ZipFile(io.BytesIO(pack.files[WORKBOOK])) as workbook:
        everything = b"".join([*pack.files.values(), *map(workbook.read, workbook.namelist()), pack.report.encode()])
    secrets = bench.all(Secret)
    assert len(secrets) >= 6
    assert [each.name for each in secrets if each.value.encode() in everything] == []


def test_builders_go_on_while_a_pack_is_made_and_it_shows_one_moment(bench, tmp_path):
    bench.mould("H0")
    steps = []

    def meanwhile(_step, percent):
        steps.append(percent)
        if percent:
            bench.mould(f"H{len(steps)}")

    with bench.yard.read() as tx:
        assert build_pack(tx, *YEAR, tmp_path / "p.zip", meanwhile).hulls == 1
    assert (steps[0], steps[-1], steps) == (0, 100, sorted(steps))
    assert check_pack(tmp_path / "p.zip").faults == []


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE moulding SET cooling_min = '45'",
        "DELETE FROM moulding",
        "DROP TRIGGER ledger_no_update; UPDATE ledger SET reason = 'x' WHERE number = 1",
    ],
)
@sqlite_only
@pytest.mark.damages_yard
def test_records_changed_behind_the_ledgers_back_are_not_signed(bench, tmp_path, edit):
    bench.mould("H1", cooling_min="20")
    with closing(sqlite3.connect(bench.folder / "hullbook.sqlite")) as database:
        database.executescript(edit)
    with bench.yard.read() as tx, pytest.raises(HullbookError, match="Nothing was signed"):
        build_pack(tx, *YEAR, tmp_path / "p.zip")
    assert list(tmp_path.iterdir()) == []


def test_a_calibration_from_before_the_period_comes_with_its_instrument(bench):
    bench.enter("instruments", instrument="S1", kind="scale")
    bench.enter("calibrations", instrument="S1", calibrated_on="2025-06-01", valid_until="2026-05-31", found_ok="yes")
    with bench.yard.read() as tx:
        assert len(Period(tx, *MARCH).records["calibrations"]) == 1


def test_odd_names_stay_text_in_page_pdf_workbook_and_csv(bench, visit):
    bench.enter("settings", yard="yard", name=" ".join(ODD_NAMES), reason="Renamed")
    for name in ODD_NAMES:
        bench.mould(name, operator=name, temp_oven_c="299")
        bench.enter("mouldings", hull=name, cooling_min="45.1", reason=name)
    pack, visitor = Pack(bench), visit(bench, "auditor")
    assert check_pack(pack.path).faults == []
    assert sorted(pack.column("mouldings", "operator")) == sorted(ODD_NAMES)
    with zipfile.ZipFile(io.BytesIO(pack.files[WORKBOOK])) as workbook:
        assert not any(b"<f>" in workbook.read(name) for name in workbook.namelist())
    exported = csv.DictReader(io.StringIO(run(bench.folder, "export", "mouldings").stdout))
    assert {row["operator"] for row in exported} == {name.replace("=", "'=") for name in ODD_NAMES}
    page = visitor.text("/hulls")
    assert "<script>alert" not in page
    assert "&lt;script&gt;alert" in page
    assert "王伟" in page
    papers = [pdf_text(visitor.get(f"/hulls/=1+1/papers/{name}.pdf").data) for name in ("dossier", "draft-certificate")]
    for text in (pack.report, *papers):
        # Where the system has no Chinese font, the characters' numbers stand in for them.
        text = text.replace("[U+738B][U+4F1F]", "王伟")
        assert [name for name in ODD_NAMES if squeezed(name) not in text] == []


def test_the_command_shows_progress_apart_from_its_result(bench, tmp_path):
    bench.mould("H1")
    days = ["--from", "2026-03-04", "--to", "2026-03-04"]
    result = run(bench.folder, "audit-pack", *days, "--out", tmp_path / "p.zip", "--json")
    assert json.loads(result.stdout)["hulls"] == 1
    assert "% Setting the report" in result.stderr
    assert json.loads(run(tmp_path / "no yard", "verify", tmp_path / "p.zip", "--json").stdout)["ok"]


@pytest.mark.parametrize(
    ("last", "status", "words"),
    [("2026-03-03", 1, "before it begins"), ("9999-12-31", 1, "cannot be true"), ("04.03.2026", 2, "--to")],
)
def test_a_period_that_cannot_be_is_refused(bench, tmp_path, last, status, words):
    result = run(bench.folder, "audit-pack", "--from", "2026-03-04", "--to", last, "--out", tmp_path / "p")
    assert (result.exit_code, list(tmp_path.iterdir())) == (status, [])
    assert words in result.stderr


def test_a_sound_instrument_alone_gives_a_record_no_pass(bench):
    bench.enter("instruments", instrument="S1", kind="scale")
    bench.enter("calibrations", instrument="S1", calibrated_on="2026-01-01", valid_until="2026-12-31", found_ok="yes")
    bench.mould("H1", instruments="S1", powder_kg="50")
    with bench.yard.read() as tx:
        results = Results(Period(tx, *MARCH), lambda _share: None)
    assert [n["pass"] for (rule, *_rest), n in results.by_rule.items() if rule == "instrument.calibration"] == [1]
    assert results.verdict_of(kinds()["mouldings"], bench.get("mouldings", "H1")) is None

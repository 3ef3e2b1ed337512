import json
import threading

import click
import pytest

from cli import progress
from qms.subjects.moulding.records import Moulding
from tests.support import commands

SHEET = "hull,mould,moulded_at,Pulver\nH1,M1,2026-03-04 08:00,100.5\n"


@pytest.fixture
def run(bench):
    return lambda *words: commands.run(bench.folder, *words)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "Mouldings.CSV").write_text(SHEET)
    (tmp_path / "~$Mouldings.xlsx").write_text("A spreadsheet's lock")
    return tmp_path


def test_a_dry_run_stores_nothing(bench, run, folder):
    assert "1 added" in run("import", folder, "--dry-run").stdout
    assert bench.all(Moulding) == []


def test_an_ignored_measurement_is_a_warning_until_it_is_matched(run, folder):
    result = run("import", folder, "--json")
    assert "WARNING: Mouldings.CSV: The column “Pulver” looks like a measurement" in result.stderr
    assert json.loads(result.stdout)["ignored"] == [{"file": "Mouldings.CSV", "column": "Pulver", "measurement": True}]
    result = run("import", folder, "--json", "--match", "Pulver=powder_kg")
    assert (json.loads(result.stdout), result.stderr) == ({"added": 0, "updated": 1, "unchanged": 0}, "")


@pytest.mark.parametrize(("dates", "decimal"), [("--dates", "--decimal"), ("--date-order", "--decimal-mark")])
def test_either_spelling_of_an_option_settles_a_column(bench, run, tmp_path, dates, decimal):
    (tmp_path / "lots.csv").write_text('lot,material,received_on,quantity_kg\nL1,PE,03/04/2026,"1,150"\n')
    run("import", tmp_path / "lots.csv", dates, "month-first", decimal, "point")
    assert (bench.get("lots", "L1").received_on.month, bench.get("lots", "L1").quantity_kg) == (3, 1150)


def test_an_export_that_fails_leaves_the_earlier_file(run, tmp_path, monkeypatch):
    (tmp_path / "lots.csv").write_text("Earlier")
    monkeypatch.setattr("qms.reports.exports.columns_of", lambda *_arguments: 1 / 0)
    assert run("export", "lots", "--out", tmp_path / "lots.csv").exit_code == 1
    assert [file.read_text() for file in tmp_path.iterdir()] == ["Earlier"]


def test_refused_input_ends_with_1_and_a_wrong_call_with_2(run, folder):
    assert run("import", folder / "absent.csv").exit_code == run("import", folder, "--kind", "boats").exit_code == 1
    assert run("import", folder, "--match", "Pulver").exit_code == run("export").exit_code == 2


@pytest.mark.parametrize("words", [["--out", "all.xlsx"], ["lots", "--out", "a.xlsx"], ["lots", "--out", "a.csv"]])
def test_an_exported_file_imports_again(run, tmp_path, words):
    assert run("export", *words[:-1], tmp_path / words[-1]).exit_code == 0
    counts = json.loads(run("import", tmp_path / words[-1], "--json").stdout)
    assert counts["added"] == counts["updated"] == 0 < counts["unchanged"]


def test_long_work_says_what_it_is_doing(monkeypatch):
    message, heard = [], threading.Event()
    monkeypatch.setattr(progress, "QUIET_S", 0)
    monkeypatch.setattr(click, "echo", lambda text, err: (message.append(text), "Judging" in text and heard.set()))
    with progress.Progress() as step:
        step("Judging")
        heard.wait(10)
    assert message[-1].startswith("Judging… (")

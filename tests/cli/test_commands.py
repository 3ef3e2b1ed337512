import csv
import random
import sqlite3
from contextlib import closing

import pytest

from tests.support.cast import DATA, MOULDING
from tests.support.commands import answer, read_csv, run
from tests.support.databases import sqlite_only

SAMPLE = DATA / "sample-yard"


def write_csv(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


@pytest.mark.parametrize(("zone", "shuffled"), [("Pacific/Kiritimati", False), ("America/Los_Angeles", True)])
def test_the_rotomoulded_sample_gives_its_expected_results(tmp_path, zone, shuffled):
    yard, files = tmp_path / "yard", []
    for source in (SAMPLE / "rotomoulded").iterdir():
        header, *rows = read_csv(source)
        files.append(
            write_csv(
                tmp_path / source.name, [header, *(random.Random(1).sample(rows, len(rows)) if shuffled else rows)]
            )
        )
    assert run(yard, "init", "--timezone", zone).exit_code == 0
    assert answer(yard, "import", *files)["added"] == 950
    expected = {
        name: sorted(read_csv(SAMPLE / f"expected/rotomoulded-{name}.csv")[1:])
        for name in ("findings", "held", "cutups")
    }
    rules = {rule for _subject, rule, _verdict in expected["findings"]} | {"moulding.rotation", "lot.use"}
    found = [f for f in answer(yard, "findings") if f["rule"] in rules or f["verdict"] == "fail"]
    assert sorted([f["subject"], f["rule"], f["verdict"]] for f in found) == expected["findings"]
    assert sorted([hull["hull"]] for hull in answer(yard, "hulls", "--status", "held")) == expected["held"]
    assert [[c["mould"], str(c["since_cutup"])] for c in answer(yard, "cutups")] == expected["cutups"]
    assert "M1-0216" in answer(yard, "trace", "10-12")["hulls"]
    again = answer(yard, "import", SAMPLE / "rotomoulded")
    assert (again["added"], again["unchanged"], run(yard, "verify").exit_code) == (0, 950, 0)


def test_a_hull_and_a_lot_are_traced_both_ways(bench):
    bench.mould("007", temp_bow_c="257.4")
    hull = answer(bench.folder, "hull", "007")
    assert (hull["hull"], hull["status"], hull["lots"]) == ("007", "held", ["P1"])
    assert {c["rule"] for c in hull["checks"] if c["verdict"] != "pass"} == {"moulding.temperature"}
    assert answer(bench.folder, "trace", "P1") == {"lot": "P1", "hulls": ["007"], "used_kg": "100", "left_kg": "4900"}
    assert "1.3 °C above" in run(bench.folder, "hull", "007").stdout


def test_a_refused_import_names_every_bad_row_and_stores_nothing(bench, tmp_path):
    changes = [{}, {"powder_kg": "-5"}, {"mould": "M9"}]
    rows = [[f"H{n}", *(MOULDING | change).values()] for n, change in enumerate(changes)]
    result = run(bench.folder, "import", write_csv(tmp_path / "mouldings.csv", [["hull", *MOULDING], *rows]))
    assert (result.exit_code, result.stdout) == (1, "")
    assert "mouldings.csv, row 3, column powder_kg: -5 cannot be true" in result.stderr
    assert "mouldings.csv, row 4, column mould: Mould “M9” is not on record" in result.stderr
    assert answer(bench.folder, "hulls") == []


def test_a_dry_run_stores_nothing_and_an_export_reads_back(bench, tmp_path):
    bench.mould("=1+1", operator="@Søren", moulded_at="2026-10-25T03:30+02:00", notes="two\nlines")
    exported = tmp_path / "out.csv"
    exported.write_text(run(bench.folder, "export", "mouldings").stdout, encoding="utf-8")
    assert read_csv(exported)[1][0] == "'=1+1"
    assert answer(bench.folder, "import", exported)["unchanged"] == 1
    exported.write_text(exported.read_text(encoding="utf-8").replace("'=1+1", "H2"), encoding="utf-8")
    assert answer(bench.folder, "import", exported, "--dry-run")["added"] == 1
    assert len(answer(bench.folder, "hulls")) == 1


@sqlite_only
def test_verify_exits_1_and_names_the_place(bench):
    with closing(sqlite3.connect(bench.folder / "hullbook.sqlite")) as database, database:
        database.execute("UPDATE lot SET density_g_cm3 = '0.94'")
    result = run(bench.folder, "verify")
    assert (result.exit_code, "table lot, row P1: density_g_cm3" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["hull", "nope"], 1, "not on record"),
        (["trace", "nope"], 1, "not on record"),
        (["export", "boats"], 1, "mouldings"),
        (["init"], 1, "already"),
        (["init", "--timezone", "Mars/Olympus"], 1, "no time zone"),
        (["hulls", "--status", "sunk"], 2, "held"),
        (["sail"], 2, "No such command"),
    ],
)
def test_a_mistake_gets_a_message_and_its_exit_status(bench, arguments, status, message):
    result = run(bench.folder, *arguments)
    assert (result.exit_code, message in result.stderr) == (status, True)


def test_a_folder_without_a_yard_is_left_alone(tmp_path):
    result = run(tmp_path, "--data", tmp_path / "none", "findings")
    assert (result.exit_code, "hullbook init" in result.stderr, list(tmp_path.iterdir())) == (1, True, [])


@pytest.mark.damages_yard
def test_two_processes_between_them_verify_every_hull(bench, monkeypatch):
    monkeypatch.setattr("cli.second_core.WORTH_IT", 0)
    bench.mould("H1", temp_bow_c="270")
    with bench.yard.engine.begin() as connection:
        connection.exec_driver_sql("DELETE FROM finding")
        connection.exec_driver_sql(
            "INSERT INTO finding VALUES ('P1', 'lots', 'x', 'lot', 'fail', '', '[]', '', '', '', '[]', true, '')"
        )
    result = run(bench.folder, "verify")
    assert (result.exit_code, result.stderr.count("table finding, row H1"), "row P1 x" in result.stderr) == (1, 1, True)

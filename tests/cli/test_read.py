import csv
import json
from decimal import Decimal

import pytest
from click.testing import CliRunner

from cli.main import hullbook
from qms.intake.instruments.results import strength
from qms.intake.instruments.specimens import TENSILE, read_specimens
from tests.support.cast import SHARED, needs_shared

FOLDER = SHARED / "instrument-files"
MANIFEST = FOLDER / "manifest.csv"
FILES = list(csv.DictReader(MANIFEST.read_text("utf-8").splitlines())) if MANIFEST.exists() else []
CONVERSIONS = {
    "degF": ("°C", lambda value: (value - 32) / 1.8),
    "lbf": ("N", lambda value: value * 4.4482216),
    "kN": ("N", lambda value: value * 1000),
    "degC": ("°C", float),
    "N": ("N", float),
    "V": ("V", float),
}


def read(*arguments):
    return CliRunner().invoke(hullbook, ["read", *map(str, arguments), "--json"])


@needs_shared
@pytest.mark.parametrize("row", FILES, ids=[row["file"] for row in FILES])
def test_real_exports_give_the_facts_of_their_manifest(row):
    path = FOLDER / row["file"]
    found = json.loads(read(path).stdout)
    times = [row[name][:19].replace(" ", "T") or None for name in ("first_timestamp", "last_timestamp")]
    assert [found["rows"], found["start"], found["end"]] == [int(row["data_rows"]), *times]
    unit, convert = CONVERSIONS[row["unit"].split()[0]]
    main = next(channel for channel in found["channels"] if channel["unit"] == unit)
    for end in ("min", "max"):
        assert float(main[end]) == pytest.approx(convert(float(row[end])), abs=0.0001)
    if row["result_unit"] == "MPa":
        (specimen,) = read_specimens(path.name, path.read_bytes())
        assert round(strength(specimen, TENSILE, {}).value, 4) == Decimal(row["result_value"])


def test_an_open_question_names_the_option_that_settles_it(tmp_path):
    (path := tmp_path / "log.csv").write_text("Time,Temp\n03/04/2026 07:00,68\n")
    refused = read(path)
    assert (refused.exit_code, refused.stdout) == (1, "")
    assert "3 Apr 2026 or 4 Mar 2026. Say which with --date-order" in refused.stderr
    assert "--temperature-unit" in read(path, "--dates", "day-first").stderr
    found = json.loads(read(path, "--date-order", "day-first", "--temperature-unit", "F").stdout)
    assert (found["start"], found["channels"][0]["max"]) == ("2026-04-03T07:00:00", "20")


def test_a_missing_file_is_refused_in_words(tmp_path):
    refused = read(tmp_path / "none.csv")
    assert (refused.exit_code, "none.csv" in refused.stderr) == (1, True)

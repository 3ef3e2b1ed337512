import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from cli.main import hullbook
from qms.core.calculating import calculators
from tests.support.cast import DATA

PE = "pe-thickness material=HDPE speed_kn=20 spacing_m=0.4"


def calc(line):
    return CliRunner().invoke(hullbook, ["calc", *line.split()])


def test_the_worked_examples_are_reproduced():
    examples = json.loads((DATA / "worked-examples.json").read_text())
    assert examples
    for example in examples:
        pairs = " ".join(f"{key}={value}" for key, value in example["given"].items())
        results = json.loads(calc(f"{example['calc']} {pairs} --json").stdout)
        assert {key: results[key] for key in example["result"]} == example["result"]


def test_people_get_the_working():
    assert "0.72 × 0.4 × √(51 / (6.7 × 6)) × (14 + 3.6 × 6)" in calc(f"{PE} length_m=6").stdout


@pytest.mark.parametrize("name", calculators())
def test_help_lists_every_input(name):
    shown = calc(f"{name} --help").stdout
    assert all(f"{each.name}=" in shown and each.unit in shown for each in calculators()[name].inputs)


def test_input_outside_the_range_is_refused_with_the_range():
    result = calc(f"{PE} length_m=24.01 --json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "3 to 24 m" in result.stderr


@pytest.mark.parametrize("value", ["six", "nan", "inf", "1e1", "-6", "0", "", "6,000", "9" * 40])
def test_what_is_no_length_is_refused(value):
    result = calc(f"{PE} length_m={value}")
    assert result.exit_code == 1
    assert result.stderr.startswith("Error: length_m: ")


@pytest.mark.parametrize("line", ["nothing", PE, f"{PE} 6", f"{PE} length=6", f"{PE} length_m=6 length_m=7"])
def test_a_wrong_call_exits_with_2(line):
    assert calc(line).exit_code == 2


def test_a_calculator_starts_without_the_database_or_the_web():
    code = "import sys, cli.commands.calc; sys.exit(bool({'sqlalchemy', 'flask'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_people_get_a_least_thickness_rounded_up_and_programs_the_nearest():
    # 0.72 × 0.4 × √(51 / (6.7 × 6)) × (14 + 3.6 × 6) is 11.5482…
    assert "11.549 mm" in calc(f"{PE} length_m=6").stdout
    assert json.loads(calc(f"{PE} length_m=6 --json").stdout)["bottom_mm"] == 11.548

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from cli.main import hullbook


def plan(*words):
    return CliRunner().invoke(hullbook, ["plan", *words])


def test_the_plan_keeps_the_tables_letter_and_sample_size():
    answer = json.loads(plan("9", "--aql", "1,0", "--json").stdout)
    assert answer == {"letter": "A", "n": 13, "ac": 0, "re": 1, "inspect_all": True, "plan_letter": "E"}


def test_the_plan_is_said_in_words():
    assert "Inspect 13 of these 60 items; accept with 0 nonconforming, refuse with 1." in plan("60").stdout
    assert "Inspect all 9 items;" in plan("9").stdout
    assert "Next: tightened" in plan("60", "--counts", "1,1").stdout


def test_counts_follow_the_switching_rules():
    answer = json.loads(plan("1000", "--counts", "0,2,2", "--json").stdout)
    assert answer["lots"][:2] == [
        {"severity": "normal", "accepted": True, "score": 2},
        {"severity": "normal", "accepted": False, "score": 0},
    ]
    assert answer["next"] == "tightened"


@pytest.mark.parametrize(("option", "following"), [([], "normal"), (["--allow-reduced"], "reduced")])
def test_reduced_inspection_must_be_allowed(option, following):
    assert json.loads(plan("60", "--counts", ",".join("0" * 15), "--json", *option).stdout)["next"] == following


@pytest.mark.parametrize("words", ["1", "60 --aql 2", "60 --level X", "60 --counts 0,x", "60 --counts 14"])
def test_bad_input_is_refused_with_what_is_allowed(words):
    result = plan(*words.split())
    assert (result.exit_code, result.stdout) == (1, "")
    assert "Allowed:" in result.stderr


def test_it_is_quick_because_it_loads_neither_scipy_nor_the_database():
    code = "import sys, cli.main as m; m.hullbook(['plan', '60'], standalone_mode=False); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "sampling" in loaded
    assert {"scipy", "sqlalchemy", "flask"}.isdisjoint(loaded)

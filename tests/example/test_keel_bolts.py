"""Adds the worked example of the architecture guide to a copy of the product, by the guide's steps and no others."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.databases import sqlite_only

HERE = Path(__file__).parent
ROOT = HERE.parents[1]


def follow_the_guide(copy):
    shutil.copytree(HERE / "keel_bolts", copy / "qms/subjects/keel_bolts")
    listed, rulebook = copy / "qms/core/installed.py", copy / "seeds/rulebooks/own-specification.toml"
    listed.write_text(listed.read_text().replace("SUBJECTS = [", 'SUBJECTS = ["qms.subjects.keel_bolts",'))
    rulebook.write_text(rulebook.read_text() + "\n" + (HERE / "rule.toml").read_text())


@pytest.mark.slow
@sqlite_only
def test_a_new_kind_takes_one_folder_a_rule_and_a_migration(bench, tmp_path):
    bench.enter("types", type="G", process="laminated", standards="own")
    bench.enter("hulls", hull="OLD", type="G", built_on="2026-03-04")
    bench.mould("MOULDED")
    copy, yard = tmp_path / "product", shutil.copytree(bench.folder, tmp_path / "yard")
    for name in ("cli", "web", "seeds", "migrations", "qms", "sampling", "tests/support"):
        shutil.copytree(ROOT / name, copy / name)
    follow_the_guide(copy)

    command = [sys.executable, HERE / "use_keel_bolts.py", yard]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": str(copy)}, cwd=copy, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "no surprise\n"), done.stderr


def test_the_guide_shows_the_example_as_it_is_tested():
    guide = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    assert (HERE / "rule.toml").read_text() in guide
    for name, start in {"records.py": "@kind(", "judges.py": "REQUIRED ="}.items():
        source = (HERE / "keel_bolts" / name).read_text()
        assert source[source.index(start) :] in guide

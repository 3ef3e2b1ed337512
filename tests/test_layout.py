"""The layout that the architecture guide describes."""

import tomllib
from collections import Counter
from pathlib import Path

from qms.core.installed import SUBJECTS
from qms.gate.judging import judges
from qms.subjects.calibration.services import measuring_kinds

ROOT = Path(__file__).parents[1]


def test_the_list_of_subjects_names_every_folder_in_the_order_that_the_linter_holds():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["importlinter"][
        "contracts"
    ]
    (order,) = (each["layers"] for each in contracts if each.get("containers") == ["qms.subjects"])
    assert [f"qms.subjects.{name}" for name in reversed(order)] == SUBJECTS
    assert set(order) == {path.parent.name for path in ROOT.glob("qms/subjects/*/__init__.py")}


def test_no_folder_has_more_than_25_modules():
    files = (
        path for name in ("cli", "web", "seeds", "qms", "sampling", "tests") for path in ROOT.glob(f"{name}/**/*.py")
    )
    counts = Counter(path.parent.relative_to(ROOT) for path in files if path.name != "__init__.py")
    assert {folder: count for folder, count in counts.items() if count > 25} == {}


def test_every_kind_that_can_name_instruments_has_a_judge_of_them():
    assert {f"instruments:{kind.name}" for kind in measuring_kinds()} <= {judge.name for judge in judges()}

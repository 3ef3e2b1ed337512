"""Every later version must open what an earlier one wrote. A frozen yard is never changed or made again."""

import json
import tarfile

import pytest

from tests.commands import answer, run
from tests.databases import sqlite_only
from tests.frozen.freeze import FOLDER, freeze

pytestmark = sqlite_only
NONE_YET = pytest.param(None, marks=pytest.mark.skip(reason="no format is frozen yet"))


def check(frozen, folder):
    with tarfile.open(frozen) as archive:
        for member in archive:
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    for pack in ([], [folder / "pack.zip"]):
        result = run(folder, "verify", *pack, "--seal", folder / "seal.txt")
        assert result.exit_code == 0, result.output
    then = json.loads((folder / "statuses.json").read_text(encoding="utf-8"))
    now = {row["hull"]: row["status"] for row in answer(folder, "hulls")}
    assert now.keys() == then.keys()
    # A new rule may ask more of a hull. No upgrade frees one.
    assert [hull for hull, status in then.items() if status in ("held", "scrapped") and now[hull] != status] == []


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.glob("*.tar.xz")) or [NONE_YET])
def test_a_frozen_yard_opens_and_verifies_with_its_pack_and_seal(name, tmp_path):
    check(FOLDER / name, tmp_path)


def test_a_yard_frozen_today_passes_the_same_check(bench, tmp_path):
    bench.mould("H1", temp_bow_c="270")
    freeze(tmp_path / "today.tar.xz", bench.yard, bench.folder)
    check(tmp_path / "today.tar.xz", tmp_path)

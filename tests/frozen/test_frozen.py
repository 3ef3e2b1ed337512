"""Every later version must open what an earlier one wrote. A frozen yard is never changed or made again."""

import json
import sqlite3
import tarfile
from contextlib import closing

import pytest

from tests.frozen.freeze import FOLDER, freeze
from tests.support.commands import answer, run
from tests.support.databases import sqlite_only

pytestmark = sqlite_only
NONE_YET = pytest.param(None, marks=pytest.mark.skip(reason="no format is frozen yet"))


def first_column(file, query):
    with closing(sqlite3.connect(file)) as database:
        return {row[0] for row in database.execute(query)}


def hulls_decided_on(file):
    """Those that a disposition names, and those that rest on something conceded as a whole."""
    on_whole = "SELECT hull FROM link JOIN acceptance USING (subject_kind, subject)"
    return first_column(file, f"SELECT hull FROM hull_disposition UNION {on_whole}")


def recall_list(file):
    return first_column(file, "SELECT key FROM recall")


def check(frozen, folder):
    with tarfile.open(frozen) as archive:
        for member in archive:
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    decided, recalled = hulls_decided_on(folder / "hullbook.sqlite"), recall_list(folder / "hullbook.sqlite")
    for pack in ([], [folder / "pack.zip"]):
        result = run(folder, "verify", *pack, "--seal", folder / "seal.txt")
        assert result.exit_code == 0, result.output
    then = json.loads((folder / "statuses.json").read_text(encoding="utf-8"))
    now = {row["hull"]: row["status"] for row in answer(folder, "hulls")}
    assert now.keys() == then.keys()
    # A new rule may ask more of a hull. No upgrade frees one.
    assert [hull for hull, status in then.items() if status in ("held", "scrapped") and now[hull] != status] == []
    # Nor does an upgrade undo a decision or a signature.
    kept = decided | {hull for hull, status in then.items() if status == "released"}
    assert {hull: now[hull] for hull in kept} == {hull: then[hull] for hull in kept}
    assert recall_list(folder / "hullbook.sqlite") == recalled
    return kept


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.glob("*.tar.xz")) or [NONE_YET])
def test_a_frozen_yard_opens_and_verifies_with_its_pack_and_seal(name, tmp_path):
    assert check(FOLDER / name, tmp_path)


def test_a_yard_frozen_today_passes_the_same_check(bench, tmp_path):
    bench.mould("H1", temp_bow_c="270")
    freeze(tmp_path / "today.tar.xz", bench.yard, bench.folder)
    check(tmp_path / "today.tar.xz", tmp_path)

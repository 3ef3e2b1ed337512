"""Freezes a small yard of today's format, with its pack and seal, for every later version to open.

Run it once for each release that changes the schema, the ledger, packs or seals: python -m tests.frozen.freeze NAME
The yard is the demo's, so its keys and passwords guard nothing.
"""

import json
import sqlite3
import sys
import tarfile
import tempfile
from contextlib import closing
from pathlib import Path

from qms.reports.pack.building import build_pack
from qms.storage.derived import HullState
from qms.subjects.audits.sealing import seal_yard
from seeds.demo.build import build_demo
from tests.support.cast import NOW

FOLDER = Path(__file__).parent


def freeze(target, yard, folder):
    """`folder` holds the yard, which this closes."""
    with tempfile.TemporaryDirectory() as scratch:
        files = Path(scratch)
        with closing(yard), yard.read() as tx:
            today = tx.calendar.today
            build_pack(tx, today.replace(day=max(1, today.day - 2)), today, files / "pack.zip")
            (files / "seal.txt").write_bytes(seal_yard(tx).file)
            statuses = {state.key: state.status for state in tx.find(HullState)}
        (files / "statuses.json").write_text(json.dumps(statuses, sort_keys=True), encoding="utf-8")
        with closing(sqlite3.connect(folder / "hullbook.sqlite")) as database:
            database.execute("VACUUM")
        with tarfile.open(target, "x:xz") as archive:
            for file in [*sorted(files.iterdir()), folder / "hullbook.sqlite"]:
                archive.add(file, file.name)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    frozen = FOLDER / f"{sys.argv[1]}.tar.xz"
    if frozen.exists():
        sys.exit(f"{frozen} exists, and a frozen yard is never changed")
    with tempfile.TemporaryDirectory() as place:
        freeze(frozen, build_demo(Path(place), lambda: NOW), Path(place))
    print(f"Wrote {frozen}: {frozen.stat().st_size // 1024} KB")

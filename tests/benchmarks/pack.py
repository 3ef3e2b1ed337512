"""Measures the audit pack of a year. Run it with `make bench`.

One hull in 50 fails, one in 50 lacks a value and one in 25 is corrected. All that are ready are released.
Each lot has a 200 kB certificate.
"""

import argparse
import random
import tempfile
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

from qms.admin.yards import create_yard
from qms.gate.release import release
from qms.storage.attachments import attach
from qms.storage.derived import HullState
from qms.storage.kinds import kind_named
from qms.storage.row_changes import Draft
from tests.benchmarks.running import apart, command
from tests.support.cast import LOT, MOULDING, QA, TARGETS, Bench, Clock, cutup

MOULDS, PER_LOT = 5, 50
FIRST = datetime.fromisoformat("2026-01-05 06:00")


def fill(folder: Path, hulls: int) -> None:
    bench, dice = (
        Bench(create_yard(folder, "Benchmark yard", "Europe/Helsinki", clock=Clock()), folder),
        random.Random(1),
    )
    bench.set_up().enter("moulds", *({"mould": f"M{n + 1}", "type": "R360"} for n in range(MOULDS)))
    with bench.yard.write(QA) as tx:
        for lot in range(hulls // PER_LOT + 1):
            file = attach(tx, f"certificate-{lot}.pdf", dice.randbytes(200_000))
            tx.enter([Draft(kind_named("lots"), LOT | {"lot": f"L{lot}", "certificate_file": file})])
    rows, points = [], []
    for n in range(hulls):
        hull = f"M{n % MOULDS + 1}-{n // MOULDS + 1:05}"
        row = MOULDING | {
            name: round(Decimal(value) + Decimal(dice.gauss(0, 0.2)), 1) for name, value in TARGETS.items()
        }
        row |= {"hull": hull, "mould": hull[:2], "lot": f"L{n // PER_LOT}", "operator": f"Shift {n % 3}"}
        row["moulded_at"] = FIRST + timedelta(minutes=n * 320 * 24 * 60 // hulls)
        row |= {7: {"temp_oven_c": 286 + n % 7}, 8: {"cooling_min": None}}.get(n % 50, {})
        rows.append(row)
        points += cutup(hull) if n // MOULDS % 190 == 189 else []
    with bench.yard.write(QA) as tx:
        tx.enter(
            Draft(kind_named(name), row) for name, each in (("mouldings", rows), ("cutups", points)) for row in each
        )
    for row in rows[::25]:
        bench.enter(
            "mouldings", hull=row["hull"], operator="Shift 4", reason=f"The shift list for {row['hull']} says so"
        )
    with bench.yard.write(QA) as tx:
        release(tx, [hull.key for hull in tx.where_in(HullState, "status", ["ready"])], "A customer")
    bench.yard.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hulls", type=int, nargs="?", default=5000)
    parser.add_argument("--keep", type=Path, help="The file in which to leave the pack")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        data, pack = Path(scratch, "yard"), asked.keep or Path(scratch, "pack.zip")
        apart(fill, data, asked.hulls)
        period = ("--from", "2026-01-01", "--to", "2026-12-31")
        print("audit-pack: {:.1f} s, {:.0f} MB".format(*command(data, "audit-pack", *period, "--out", pack)))
        print("verify PACK: {:.1f} s, {:.0f} MB".format(*command(data, "verify", pack)))
        print(f"The pack is {pack.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()

"""Measures the audit pack of a year: python -m tests.benchmarks.pack [HULLS]

It needs Linux. KEEP=FILE keeps the pack.
One hull in 50 fails, one in 50 lacks a value and one in 25 is corrected. All that are ready are released.
Each lot has a 200 kB certificate.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

from qms.records.derived import HullState
from qms.records.kinds import kind_named
from qms.yard.attachments import attach
from qms.yard.changes import Draft
from qms.yard.releasing import release
from seeds.yards import create_yard
from tests.cast import LOT, MOULDING, QA, TARGETS, Bench, Clock, cutup

MOULDS, PER_LOT = 5, 50
FIRST = datetime.fromisoformat("2026-01-05 06:00")


def fill(folder: Path, hulls: int) -> None:
    bench, dice = (
        Bench(create_yard(folder, "Benchmark yard", "Europe/Helsinki", clock=Clock()), folder),
        random.Random(1),
    )
    bench.set_up().enter("moulds", *({"mould": f"M{n + 1}", "type": "R360"} for n in range(MOULDS)))
    with bench.yard.write(QA) as book:
        for lot in range(hulls // PER_LOT + 1):
            file = attach(book, f"certificate-{lot}.pdf", dice.randbytes(200_000))
            book.enter([Draft(kind_named("lots"), LOT | {"lot": f"L{lot}", "certificate_file": file})])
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
    with bench.yard.write(QA) as book:
        book.enter(
            Draft(kind_named(name), row) for name, each in (("mouldings", rows), ("cutups", points)) for row in each
        )
    for row in rows[::25]:
        bench.enter(
            "mouldings", hull=row["hull"], operator="Shift 4", reason=f"The shift list for {row['hull']} says so"
        )
    with bench.yard.write(QA) as book:
        release(book, [hull.key for hull in book.among(HullState, "status", ["ready"])], "A customer")
    bench.yard.close()


def measure(*arguments: object) -> None:
    started = time.perf_counter()
    command = [sys.executable, "-c", "from cli.main import main; main()", *map(str, arguments)]
    _pid, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"{arguments[0]} failed")
    seconds, cpu = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    print(f"{arguments[0]}: {seconds:.1f} s, {cpu:.1f} s of CPU, at most {usage.ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        data, pack = Path(scratch, "yard"), Path(os.environ.get("KEEP") or Path(scratch, "pack.zip"))
        # In a process of its own, since a child's peak memory starts from its parent's.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(fill, data, int(sys.argv[1]) if sys.argv[1:] else 5000).result()
        measure("audit-pack", "--data", data, "--from", "2026-01-01", "--to", "2026-12-31", "--out", pack)
        measure("verify", pack)
        print(f"The pack is {pack.stat().st_size / 1e6:.1f} MB")

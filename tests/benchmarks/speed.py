"""Builds yards of 10,000 and 100,000 hulls, and prints the figures of docs/speed.md. Run it with `make bench`."""

import argparse
import csv
import hashlib
import json
import re
import sqlite3
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from tests.benchmarks.running import apart, command, served
from tests.benchmarks.yards import BIG_LOTS, deliver, write_yard
from tests.support.cast import TARGETS

PAGES = [
    "/",
    "/log?mould=M1",
    "/hulls",
    "/hulls?status=held",
    "/hulls?status=released",
    "/hulls?mould=M3",
    "/hulls/M1-00500",
    "/records/lots",
    "/records/lots/P-0040",
    "/records/lots/BIG-1",
    "/records/mouldings",
    "/records/releases",
    "/records/releases/M1-00500",
    "/records/nonconformities",
    "/records/nonconformities/NC-0001",
    "/release",
    "/recalls",
    "/ledger",
    "/cutups",
    "/charts",
    "/search?q=M1-00500",
    "/search?q=00777",
    "/search?q=nothing",
]
READ_THROUGH = ["/hulls?q=0077", "/records/mouldings?q=0077", "/records/releases?q=0077", "/search?q=nothing&all=1"]
OF_A_RECALL = ["/records/nonconformities", "/recalls"]


def build(root, hulls):
    apart(write_yard, root / f"files-{hulls}", hulls)
    command(root / str(hulls), "init")
    return root / str(hulls), *command(root / str(hulls), "import", root / f"files-{hulls}")


def bare_sqlite(root, source):
    """Rows a second with no checks at all: read, chain and store."""
    started, previous, rows = time.perf_counter(), "", []
    with source.open(newline="", encoding="utf-8") as file, closing(sqlite3.connect(root / "bare.sqlite")) as database:
        database.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; CREATE TABLE ledger (content, hash)")
        for row in csv.DictReader(file):
            content = json.dumps(row, sort_keys=True)
            previous = hashlib.sha256((previous + content).encode()).hexdigest()
            rows.append((content, previous))
        with database:
            database.executemany("INSERT INTO ledger VALUES (?, ?)", rows)
    return len(rows) / (time.perf_counter() - started)


def page_times(clients, path, rounds=40):
    """The median and 95th percentile on each yard. The yards take turns, so that noise falls on both."""
    times = [[client.send(path)[0] for client in clients] for _round in range(rounds + 2)][2:]
    return [(statistics.median(each), statistics.quantiles(each, n=20)[-1]) for each in zip(*times, strict=True)]


def save_time(client):
    good = TARGETS | {"temp_stern_c": "248", "lot": "P-0040", "surface_ok": "yes", "joints_tight": "yes"}
    token = client.token()
    return statistics.median(
        client.send(f"/log?mould=M{n % 10}", hull=f"NEW-{n}", csrf_token=token, **good)[0] for n in range(100)
    )


def failed_lot(client, lot):
    """The seconds until the retest is saved, and how many more hulls are then held."""

    def held():
        tab = re.search(rb'status=held".*?<small>([0-9]+)', client.send("/hulls")[1])
        return int(tab[1])

    before, retest = held(), {"density_g_cm3": "0.95", "reason": "Retest", "csrf_token": client.token()}
    return client.send(f"/records/lots/{lot}/edit", **retest)[0] / 1000, held() - before


def importing(root):
    seconds, megabytes = sorted(build(root / f"run-{run}", 20_000)[1:] for run in range(3))[1]
    print(f"Import 20,000 hulls: {seconds:.1f} s, {20_000 / seconds:.0f} hulls/s, {megabytes:.0f} MB")
    print(f"Bare sqlite3 with a hash chain: {bare_sqlite(root, root / 'run-0/files-20000/mouldings.csv'):.0f} rows/s")


def upkeep(root, small, large):
    for hulls, folder in (("10,000", small), ("100,000", large)):
        print("verify at {}: {:.1f} s, {:.0f} MB".format(hulls, *command(folder, "verify")))
    backup = root / "yard.backup"
    seconds = command(large, "backup", backup)[0]
    print(f"backup at 100,000: {seconds:.0f} s, a file of {backup.stat().st_size / 1e6:.0f} MB")
    print(f"restore at 100,000: {command(root / 'restored', 'restore', backup, '--no-later-hulls')[0]:.0f} s")


def serving(small, large):
    with served(small) as few, served(large) as many:
        print(f"{'Page, in ms':40} median at 10,000   at 100,000   ratio   95 % at 100,000")
        for path in PAGES:
            (before, _high), (after, high) = page_times([few, many], path)
            print(f"{path:40} {before:16.1f} {after:12.1f} {after / before:7.2f} {high:17.1f}")
        print(f"Save one hull over HTTP at 100,000: median {save_time(many):.1f} ms")
        for lot in BIG_LOTS:
            print("A failed lot at 100,000: {:.2f} s, {} more hulls held".format(*failed_lot(many, lot)))
        for path in READ_THROUGH + OF_A_RECALL:
            print(f"Then {path}: median {page_times([many], path, 5)[0][0]:.0f} ms")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="A new folder in which to build the yards and leave them")
    with tempfile.TemporaryDirectory() as scratch:
        root = parser.parse_args().keep or Path(scratch)
        print(f"hullbook --help: {statistics.median(command(root, '--help')[0] for _run in range(9)):.2f} s")
        importing(root)
        small, large = build(root, 10_000)[0], build(root, 100_000)[0]
        for folder in (small, large):
            apart(deliver, folder)
        upkeep(root, small, large)
        serving(small, large)


if __name__ == "__main__":
    main()

"""Builds yards of 10,000 and 100,000 hulls, and prints the figures of docs/speed.md. Run it with `make bench`."""

import argparse
import csv
import hashlib
import http.client
import json
import os
import re
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlencode

from qms.yard.accounts import add_account
from seeds.yards import PRODUCT, open_yard
from tests.benchmarks.yards import BIG_LOT, write_yard
from tests.cast import TARGETS, Bench

COMMAND = str(Path(sys.executable).with_name("hullbook"))
PASSWORD = "benchmark password"
PAGES = [
    "/",
    "/log?mould=M1",
    "/hulls",
    "/hulls?status=held",
    "/hulls?mould=M3",
    "/hulls/M1-00500",
    "/records/lots",
    "/records/lots/P-0020",
    "/records/mouldings",
    "/records/nonconformities",
    "/records/nonconformities/NC-0001",
    "/cutups",
    "/charts",
    "/search?q=M1-00500",
    "/search?q=00777",
    "/search?q=nothing",
]


def command(folder, *arguments):
    """The seconds and the peak megabytes of one whole process."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [COMMAND, "--data", folder, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"hullbook {arguments[0]} failed")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def build(root, hulls):
    write_yard(root / f"files-{hulls}", hulls)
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


class Client:
    def __init__(self, port):
        self.connection, self.cookies = http.client.HTTPConnection("127.0.0.1", port), {}
        self.send("/sign-in", username="bench", password=PASSWORD, csrf_token=self.token())

    def token(self):
        return json.loads(self.send("/session")[1])["csrf_token"]

    def send(self, path, **form):
        """The milliseconds and the body of one request."""
        headers = {"Cookie": "; ".join(self.cookies.values()), "Content-Type": "application/x-www-form-urlencoded"}
        started = time.perf_counter()
        self.connection.request("POST" if form else "GET", path, urlencode(form) or None, headers)
        response = self.connection.getresponse()
        body, elapsed = response.read(), 1000 * (time.perf_counter() - started)
        if response.status not in ((303,) if form else (200, 302)) or "sign-in" in response.getheader("Location", ""):
            sys.exit(f"{path} answered {response.status}")
        for cookie in response.headers.get_all("Set-Cookie", []):
            if cookie.startswith("hullbook="):
                self.cookies["session"] = cookie.partition(";")[0]
        if not form and response.status == 302:
            return elapsed + self.send(response.getheader("Location"))[0], body
        return elapsed, body


@contextmanager
def served(folder):
    with closing(open_yard(folder)) as yard, yard.write(PRODUCT) as book:
        add_account(book, {"username": "bench", "name": "Benchmark", "roles": ["qa", "admin"]}, PASSWORD)
    with subprocess.Popen(
        [COMMAND, "--data", folder, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield Client(int(re.search(r":(\d+)/", server.stdout.readline())[1]))
        finally:
            server.terminate()


def page_times(clients, path, rounds=40):
    """The median and 95th percentile on each yard. The yards take turns, so that noise falls on both."""
    times = [[client.send(path)[0] for client in clients] for _round in range(rounds + 2)][2:]
    return [(statistics.median(each), statistics.quantiles(each, n=20)[-1]) for each in zip(*times, strict=True)]


def save_time(client):
    good = TARGETS | {"temp_stern_c": "248", "lot": "P-0020", "surface_ok": "yes", "joints_tight": "yes"}
    token = client.token()
    return statistics.median(
        client.send(f"/log?mould=M{n % 10}", hull=f"NEW-{n}", csrf_token=token, **good)[0] for n in range(100)
    )


def failed_lot(folder):
    with closing(open_yard(folder)) as yard:
        bench = Bench(yard, folder)
        bench.enter("lots", lot="P-0020", notes="Loads the judges before the clock starts")
        before, started = len(bench.held()), time.perf_counter()
        bench.enter("lots", lot=BIG_LOT, density_g_cm3="0.95", reason="Retest")
        return time.perf_counter() - started, len(bench.held()) - before


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="A new folder in which to build the yards and leave them")
    with tempfile.TemporaryDirectory() as scratch:
        root = parser.parse_args().keep or Path(scratch)
        print(f"hullbook --help: {statistics.median(command(root, '--help')[0] for _run in range(9)):.2f} s")
        seconds, megabytes = sorted(build(root / f"run-{run}", 20_000)[1:] for run in range(3))[1]
        print(f"Import 20,000 hulls: {seconds:.1f} s, {20_000 / seconds:.0f} hulls/s, {megabytes:.0f} MB")
        print(
            f"Bare sqlite3 with a hash chain: {bare_sqlite(root, root / 'run-0/files-20000/mouldings.csv'):.0f} rows/s"
        )
        small, large = build(root, 10_000)[0], build(root, 100_000)[0]
        for hulls, folder in (("10,000", small), ("100,000", large)):
            print("verify at {}: {:.1f} s, {:.0f} MB".format(hulls, *command(folder, "verify")))
        with served(small) as few, served(large) as many:
            print(f"{'Page, in ms':40} median at 10,000   at 100,000   ratio   95 % at 100,000")
            for path in PAGES:
                (before, _high), (after, high) = page_times([few, many], path)
                print(f"{path:40} {before:16.1f} {after:12.1f} {after / before:7.2f} {high:17.1f}")
            print(f"Save one hull over HTTP at 100,000: median {save_time(many):.1f} ms")
        print("A failed lot at 100,000: {:.2f} s, {} more hulls held".format(*failed_lot(large)))


if __name__ == "__main__":
    main()

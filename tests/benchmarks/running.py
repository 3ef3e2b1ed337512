"""Runs the product as its users do: as a command, and as a server on the loopback address. It needs Linux."""

import http.client
import json
import os
import re
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlencode

from qms.admin.yards import PRODUCT, open_yard
from qms.subjects.accounts.services import add_account

COMMAND = str(Path(sys.executable).with_name("hullbook"))
PASSWORD = "benchmark password"


def apart(work, *arguments):
    """Builds a yard in a process of its own, since a child's peak memory starts from its parent's."""
    with ProcessPoolExecutor(1) as pool:
        pool.submit(work, *arguments).result()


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
    with closing(open_yard(folder)) as yard, yard.write(PRODUCT) as tx:
        add_account(tx, {"username": "bench", "name": "Benchmark", "roles": ["qa", "admin"]}, PASSWORD)
    with subprocess.Popen(
        [COMMAND, "--data", folder, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield Client(int(re.search(r":(\d+)/", server.stdout.readline())[1]))
        finally:
            server.terminate()

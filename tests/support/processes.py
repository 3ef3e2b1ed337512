"""Runs `hullbook` in processes of its own, which a test may kill."""

import http.client
import json
import multiprocessing
import os
import re
import signal
import sys
from itertools import count

import pytest
import sqlalchemy as sa

from cli.main import hullbook
from qms.core.installed import modules, modules_in
from qms.subjects.accounts import tokens
from tests.support.cast import ADMIN, MOULDING
from tests.support.databases import environment
from tests.support.visitors import make_app

needs_posix = pytest.mark.skipif(os.name != "posix", reason="forks and kills processes")
# Each process is forked from one that has imported the product, which saves a second a start.
modules_in("web.views")
modules("judges")


def _run(variables, arguments, output, fatal_step):
    os.environ.update(variables)
    os.dup2(output.fileno(), sys.stdout.fileno())
    steps = count(1)

    def step(*_details):
        if next(steps) == fatal_step:
            os.kill(os.getpid(), signal.SIGKILL)

    for event in ("after_cursor_execute", "commit"):
        sa.event.listen(sa.Engine, event, step)
    hullbook([str(each) for each in arguments], standalone_mode=False)
    print(f"{next(steps) - 1} steps", flush=True)


class Process:
    """With `fatal_step`, it is killed after that many SQL statements and commits."""

    def __init__(self, folder, *arguments, fatal_step=0):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([__name__])
        self._pipe, theirs = context.Pipe(duplex=False)
        self.process = context.Process(target=_run, args=(environment(folder), arguments, theirs, fatal_step))
        self.process.start()
        theirs.close()
        self.output = os.fdopen(self._pipe.fileno(), closefd=False)

    def ended(self):
        """Its exit status and all that it printed."""
        printed = self.output.read()
        self.process.join()
        return self.process.exitcode, printed

    def kill(self):
        self.process.kill()
        self.process.join()

    close = kill


class Server(Process):
    def __init__(self, bench, *options):
        make_app(bench)
        with bench.yard.write(ADMIN) as tx:
            self._token = tokens.issue(tx, "admin", {"name": "Oven", "account": "builder", "role": "builder"})
        super().__init__(bench.folder, "serve", "--port", 0, *options)
        self.port = int(re.search(r":(\d+)/", self.output.readline())[1])

    def ask(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            headers |= {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"}
            connection.request(method, path, body and json.dumps(body), headers)
            response = connection.getresponse()
            response.text = response.read().decode()
        finally:
            connection.close()
        return response

    def log(self, hull, **changes):
        typed = {"hull": hull, "moulded_at": "2026-03-04T08:00", "surface_ok": True, "joints_tight": True}
        return self.ask("POST", "/api/v1/records/mouldings", MOULDING | typed | changes)

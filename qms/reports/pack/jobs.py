"""Audit packs requested from the browser. A separate process builds each pack, so that pages stay responsive."""

import json
import secrets
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path

from qms.core.errors import NotFound, Refused
from qms.core.text import Text, _, verbatim
from qms.gate.yard import Yard
from qms.reports.pack.period import check_days

KEPT = 5


@dataclass
class Job:
    key: str
    first: date
    last: date
    started_at: datetime
    folder: tempfile.TemporaryDirectory[str] = field(
        default_factory=lambda: tempfile.TemporaryDirectory(prefix="hullbook-", ignore_cleanup_errors=True)
    )
    """Each job has its own folder, because the system may delete an old temporary folder while the server runs."""
    step: Text = field(default_factory=lambda: _("Starting"))
    percent: int = 0
    failure: Text | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def file(self) -> Path:
        return Path(self.folder.name, "pack.zip")

    @property
    def running(self) -> bool:
        return not self.ended.is_set()


class Jobs:
    """Runs one job at a time, and keeps the latest `KEPT` jobs until the server stops."""

    def __init__(self, yard: Yard) -> None:
        self._yard, self._lock = yard, threading.Lock()
        self.latest: list[Job] = []

    def get_or_raise(self, key: str) -> Job:
        for job in self.latest:
            if job.key == key and (job.running or job.failure or job.file.exists()):
                return job
        raise NotFound(_("This audit pack is no longer kept. Make a new one"))

    def start(self, first: date, last: date) -> Job:
        check_days(first, last)
        with self._lock:
            for job in (job for job in self.latest if job.running):
                if (job.first, job.last) == (first, last):
                    return job
                raise Refused(_("Another pack is being made. Try again when it is ready"))
            job = Job(secrets.token_hex(8), first, last, self._yard.clock())
            self.latest, dropped = [job, *self.latest[: KEPT - 1]], self.latest[KEPT - 1 :]
            threading.Thread(target=self._run, args=(job, dropped), daemon=True).start()
            return job

    def _run(self, job: Job, dropped: list[Job]) -> None:
        try:
            self._follow(job)
            for old in dropped:
                old.folder.cleanup()
        finally:
            if not job.file.exists():
                job.failure = job.failure or _("The pack could not be made. The server's log has the details")
            job.ended.set()

    def _follow(self, job: Job) -> None:
        # Send the request through a pipe, not as arguments, since the database URL may contain a password.
        url = self._yard.engine.url.render_as_string(hide_password=False)
        order = {"url": url, "now": job.started_at, "first": job.first, "last": job.last, "target": job.file}
        command = [sys.executable, "-P", "-m", "qms.reports.pack.worker"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
            assert worker.stdin
            assert worker.stdout
            worker.stdin.write(json.dumps(order, default=str).encode())
            worker.stdin.close()
            for message in map(json.loads, worker.stdout):
                if "failure" in message:
                    job.failure = verbatim(message["failure"])
                else:
                    job.step, job.percent = Text.load(message["step"]), message["percent"]

"""Previews or stores a waiting import in a thread, since a long import takes more time than a request may.

A job has no state that cannot be recomputed. A server that has no job for a preview starts a new one.
"""

import logging
import threading
import time

from flask import current_app

from qms.core.errors import HullbookError, Problem, Refused
from qms.core.roles import Actor
from qms.core.text import Text, _, verbatim
from qms.gate.yard import Yard
from qms.intake.records import WaitingUpload
from qms.intake.sheets.effects import SAMPLE_ROWS, Effects, carry_out
from qms.intake.sheets.importing import Intake, read_sources
from qms.intake.sheets.options import Options
from qms.storage.database import LOCK_WAIT_S
from qms.storage.errors import BUSY, Unavailable
from web.common import uploads
from web.common.context import actor, yard

PATIENCE_S = 2.0
"""How long a request waits for the work before it shows the progress instead."""
_MOST_KEPT = 8
_starting = threading.Lock()


class _Undo(Exception):
    pass


class Job(threading.Thread):
    def __init__(self, the_yard: Yard, by: Actor, upload: WaitingUpload, storing: bool) -> None:
        super().__init__(daemon=True)
        self._yard, self._by, self._storing = the_yard, by, storing
        self.upload, self.options = upload, Options.load(upload.choices)
        self.intake, self.problems = Intake(), list[Problem]()
        self.effects: Effects | None = None
        self.step, self._began = _("Starting"), time.monotonic()

    @property
    def seconds(self) -> int:
        return round(time.monotonic() - self._began)

    def run(self) -> None:
        try:
            with self._yard.read() as tx:
                sources = uploads.files_of(tx, self.upload.token)
                self.intake = read_sources(tx, self._by, sources, self.options, self._note)
            self._note(_("Checking {count} rows", count=sum(len(table.drafts) for table in self.intake.taken)))
            self._wait_and_write()
        except _Undo:
            pass
        except Refused as refusal:
            self.problems = refusal.problems
        except HullbookError as error:
            self.problems = [Problem(error.message if isinstance(error, Unavailable) else verbatim(error))]
        except Exception:
            logging.getLogger(__name__).exception("An import failed")
            self.problems = [Problem(_("Something went wrong in Hullbook. The server's log has the details."))]
        for table in self.intake.tables:
            del table.drafts[SAMPLE_ROWS:]

    def _wait_and_write(self) -> None:
        """Retry while another write holds the lock, for as long as a command would wait."""
        while True:
            try:
                return self._write()
            except Unavailable as error:
                if error.message is not BUSY or self.seconds > LOCK_WAIT_S:
                    raise

    def _write(self) -> None:
        token = self.upload.token
        with self._yard.write(self._by) as tx:
            if any(upload.done for upload in tx.where_in(WaitingUpload, "token", [token])):
                raise _Undo
            self.effects = carry_out(tx, self.intake, self.options, self._note)
            if not self._storing or self.effects.digest != self.upload.seen:
                raise _Undo
            self._note(_("Storing"))
            uploads.update(tx, token, done=self.effects.dump())
            uploads.drop_files(tx, [token])

    def _note(self, step: Text) -> None:
        self.step = step


def job_for(upload: WaitingUpload, *, storing: bool = False) -> Job:
    """Return this server's job for the upload's latest turn. Only a request that confirms a preview sets `storing`."""
    with _starting:
        jobs = _jobs()
        job = jobs.get(upload.token)
        if job is None or job.upload.turn < upload.turn or storing:
            for token in [token for token, each in jobs.items() if not each.is_alive()][:-_MOST_KEPT]:
                del jobs[token]
            job = jobs[upload.token] = Job(yard(), actor(), upload, storing)
            job.start()
    job.join(max(PATIENCE_S - job.seconds, 0))
    return job


def is_running(upload: WaitingUpload) -> bool:
    job = _jobs().get(upload.token)
    return job is not None and job.is_alive()


def _jobs() -> dict[str, Job]:
    jobs: dict[str, Job] = current_app.extensions.setdefault("import_jobs", {})
    return jobs

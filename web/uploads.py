"""Files that were uploaded for an import. They wait in memory, and a thread of their own works on them."""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from flask import current_app

from qms.errors import NotFound
from qms.intake.sheets.attempts import Attempt, attempt
from qms.intake.sheets.options import Options, Source
from qms.records.roles import Actor
from qms.text import Text, _
from qms.yard.yard import Yard

KEPT_S, MOST_EACH = 2 * 3600, 3
PATIENCE_S = 2.0
"""How long a request waits for the work before it shows the progress instead."""


@dataclass
class Upload:
    actor: Actor
    sources: list[Source]
    token: str = field(default_factory=lambda: secrets.token_hex(16))
    options: Options = field(default_factory=Options)
    outcome: Attempt | None = None
    """`None` while the work goes on."""
    step: Text | None = None
    started: float = field(default_factory=time.monotonic)
    _busy: threading.Lock = field(default_factory=threading.Lock)

    @property
    def seconds(self) -> int:
        return round(time.monotonic() - self.started)

    def start(self, yard: Yard, options: Options, seen: str = "") -> None:
        """Previews, or with `seen` imports. A second click while it works, or after it is done, does nothing."""
        if not self._busy.acquire(blocking=False):
            return
        self.options, self.outcome, self.step, self.started = options, None, None, time.monotonic()
        work = threading.Thread(target=self._work, args=(yard, seen), daemon=True)
        work.start()
        work.join(PATIENCE_S)

    def _work(self, yard: Yard, seen: str) -> None:
        try:
            outcome = attempt(yard, self.actor, self.sources, self.options, seen, self._note)
        except Exception:
            logging.getLogger(__name__).exception("An import failed")
            outcome = Attempt.failed(_("Something went wrong in Hullbook. The server's log has the details."))
        if outcome.stored:
            self.sources = []
        else:
            self._busy.release()
        self.outcome = outcome

    def _note(self, step: Text) -> None:
        self.step = step


def keep(actor: Actor, sources: list[Source]) -> Upload:
    upload, uploads = Upload(actor, sources), _uploads()
    older = [each for each in list(uploads.values()) if each.actor.name == actor.name][: -(MOST_EACH - 1)]
    _forget(lambda each: each.token in {old.token for old in older})
    uploads[upload.token] = upload
    return upload


def find(actor: Actor, token: str) -> Upload:
    _forget(lambda each: each.seconds > KEPT_S)
    upload = _uploads().get(token)
    if upload is None or upload.actor != actor:
        raise NotFound(
            _("These files are no longer waiting here. Upload them again: rows on record are not added twice")
        )
    return upload


def _forget(stale: Callable[[Upload], bool]) -> None:
    for upload in list(_uploads().values()):
        if upload.outcome and stale(upload):
            _uploads().pop(upload.token, None)


def _uploads() -> dict[str, Upload]:
    uploads: dict[str, Upload] = current_app.extensions.setdefault("uploads", {})
    return uploads

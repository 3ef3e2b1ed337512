"""The two steps of every instrument's upload: show what was understood, then store exactly that."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from flask import flash, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.errors import Problem, Refused
from qms.core.text import Text, _
from qms.intake.instruments.recording import Answers
from qms.ledger.entries import canonical, sha256
from qms.storage.attachments import attach
from qms.storage.fields import codes
from qms.storage.row_changes import Draft, Saved, VerdictChange
from qms.storage.values import Invalid, Value
from qms.storage.write import WriteTransaction
from qms.subjects.moulding import records
from web.common import uploads
from web.common.context import reading, writing
from web.common.controls import Control
from web.common.display import button
from web.common.forms import Form
from web.common.slots import may_open

MOST_FILES = 50
_QUESTIONS = {
    "date_order": (_("Order of dates"), records.DATE_ORDERS),
    "decimal_mark": (_("Decimal mark"), records.DECIMAL_MARKS),
    "temperature_unit": (_("Unit of temperature"), records.TEMPERATURE_UNITS),
    "force_unit": (_("Unit of force"), codes("N", "kN", "lbf", "kgf")),
    "time_unit": (_("Unit of time"), records.TIME_UNITS),
}


class File(NamedTuple):
    name: str
    content: bytes
    sha256: str


Foresight = Callable[[list[Draft]], tuple[Saved, list[VerdictChange]]]


@dataclass
class Upload:
    """One request to an upload page. `shown` collects the template's values, as far as the files could be read."""

    form: Form
    files: list[File] = field(default_factory=list)
    shown: dict[str, Any] = field(default_factory=dict)
    notes: list[Text] = field(default_factory=list)
    digest: str = ""
    foresee: Foresight | None = None
    """Previews the drafts in place of a dry run, where a dry run would hold the write lock too long."""

    @property
    def answers(self) -> Answers:
        return Answers(**{name: self.form[name] for name, each in _QUESTIONS.items() if self.form[name] in each[1]})

    @property
    def questions(self) -> list[Control]:
        """The questions that the file raised, in this preview or an earlier one."""
        asked = [name for name in _QUESTIONS if self.form[name] or self.form.errors(name)]
        return [Control(n, _QUESTIONS[n][0], "choice", options=list(_QUESTIONS[n][1].items())) for n in asked]

    def typed(self, name: str, value: Value) -> Any:
        try:
            return value.read(self.form[name], reading().calendar)
        except Invalid as error:
            raise Refused(error.message, name) from None

    def understood(self, *what: object) -> bool:
        """Store a digest of what the preview shows. Return whether the user has already seen exactly this preview."""
        self.digest = sha256(canonical([[file.sha256 for file in self.files], *what]))
        return self.form["shown"] == self.digest

    def page(
        self, template: str, plan: Callable[["Upload"], list[Draft]], target: Callable[[], str]
    ) -> ResponseReturnValue:
        """`plan` reads the files and calls `understood`."""
        form, drafts = self.form, None
        try:
            if form.sent:
                self.files = _files(form)
                drafts = plan(self)
                if "save" in form.values and form["shown"] == self.digest:
                    if done := self._save(drafts, target):
                        return done
                else:
                    self.shown["saved"], changes = (self.foresee or self._dry_run)(drafts)
                    self.shown["changes"] = sorted(changes, key=lambda change: change.after != "fail")
        except Refused as refusal:
            form.problems += refusal.problems
        form.problems = _few([_placed(problem) for problem in form.problems])
        return form.page(template, upload=self, ready=drafts is not None, **self.shown)

    def _enter(self, tx: WriteTransaction, drafts: list[Draft]) -> Saved:
        for file in self.files:
            attach(tx, file.name, file.content)
        return tx.enter(drafts)

    def _dry_run(self, drafts: list[Draft]) -> tuple[Saved, list[VerdictChange]]:
        with writing(dry_run=True) as tx:
            saved = self._enter(tx, drafts)
        return saved, tx.verdict_changes

    def _save(self, drafts: list[Draft], target: Callable[[], str]) -> ResponseReturnValue | None:
        def save(tx: WriteTransaction) -> str:
            self._enter(tx, drafts)
            return target()

        if done := self.form.submit(save):
            flash(str(_("Saved, with the original file as evidence.")))
        return done


def _placed(problem: Problem) -> Problem:
    message = _("{place}: {message}", place=problem.location, message=problem.message)
    return Problem(message, problem.column) if problem.location else problem


def _few(problems: list[Problem], most: int = 10) -> list[Problem]:
    distinct = list({(problem.message.english, problem.column): problem for problem in problems}.values())
    more = [Problem(_("There are {count} more problems", count=len(distinct) - most))]
    return distinct[:most] + (more if len(distinct) > most else [])


def _files(form: Form) -> list[File]:
    """Return the uploaded files. They are stored between preview and save, since a browser cannot send them twice."""
    if sources := uploads.sent(request.files.getlist("file")):
        if len(sources) > MOST_FILES:
            raise Refused(_("Choose at most {most} files at a time", most=MOST_FILES), "file")
        # The answers for the previous file do not apply to a new file.
        for name in _QUESTIONS:
            form.values.poplist(name)
        form.values["waiting"] = uploads.keep(sources, "file")
    elif waiting := uploads.find(form["waiting"]):
        sources = uploads.files_of(reading(), waiting.token)
    if not sources:
        raise Refused(_("Choose the instrument's file"), "file")
    # A file that was chosen twice is one specimen, not two.
    by_digest = {hashlib.sha256(source.content).hexdigest(): source for source in sources}
    return [File(*source, digest) for digest, source in by_digest.items()]


def upload_button(endpoint: str, label: Text, **known: Any) -> str | None:
    return button(url_for(endpoint, **known), label) if may_open(endpoint) else None

"""A form's values and problems, and the code that submits it exactly once."""

import hashlib
import json
import secrets
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from typing import Any

from flask import flash, g, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from qms.core.errors import Forbidden, Problem, Refused
from qms.core.paths import record_in
from qms.core.roles import QA, STAFF, Actor
from qms.core.text import _, verbatim
from qms.gate.records.reviews import Review
from qms.gate.reviews import accept, correction_of, finish_write
from qms.intake.records import Receipt
from qms.rows import table_of
from qms.storage.appender import head
from qms.storage.attachments import attach
from qms.storage.kinds import Kind
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import VerdictChange
from qms.storage.write import WriteTransaction
from qms.subjects.accounts.services import authenticate
from web.common import outbox
from web.common.context import actor, reading, writing


class _Unconfirmed(Exception):
    """Rolls back a write whose effects the user has not yet seen."""


class Form:
    """On GET it holds `defaults`; on POST, what was sent."""

    def __init__(self, defaults: Mapping[str, Any] | None = None, record: tuple[str, str] | None = None) -> None:
        self.record = record
        """The kind and key of the stored record that the form shows."""
        self.sent = request.method == "POST"
        self.values: MultiDict[str, Any] = MultiDict(request.form if self.sent else defaults or {})
        self._defaults: MultiDict[str, Any] = MultiDict(defaults or {})
        self.problems: list[Problem] = []
        self.reviewing: list[tuple[str, str]] = []
        """The kind and key of each corrected record that a QA manager is asked to accept."""
        self.effects: list[VerdictChange] = []
        self.nonce = self["nonce"] or secrets.token_hex(16)

    @classmethod
    def of_query(cls) -> "Form":
        """Return a form filled from the query string, even while another form on the page is being posted."""
        form = cls()
        form.values = request.args.copy()
        return form

    def __getitem__(self, name: str) -> str:
        value = self.values.get(name)
        return "" if value is None else str(value)

    @property
    def as_of(self) -> int:
        """The length of the ledger when the page was first shown."""
        sent = self.values.get("as_of", type=int) if self.sent else None
        return head(reading().connection)[0] if sent is None else sent

    def errors(self, name: str) -> list[Problem]:
        return [problem for problem in self.problems if problem.column == name]

    def time_of_work(self, name: str, tx: ReadTransaction) -> str | datetime:
        """Return the time typed in the field, or else when Save was pressed.

        The entry may reach the server much later.
        """
        return self[name] or self["pressed_at"] or tx.now

    def cells(self, kind: Kind) -> dict[str, Any]:
        """What was typed into the kind's fields."""
        cells = {}
        for column in self.values:
            if (spec := kind.spec_for(column)) and not spec.managed:
                cells[column] = ";".join(self.values.getlist(column)) if spec.value.widget == "many" else self[column]
                if spec.refers and (scanned := record_in(cells[column])) and scanned[0] == spec.refers:
                    cells[column] = scanned[1]
        return cells

    def submit(self, action: Callable[[WriteTransaction], str], *, confirm: bool = False) -> ResponseReturnValue | None:
        """Run `action` in one transaction, and redirect to the URL that it returns. `None` means: show the form.

        If a limit changes verdicts on earlier work, the user must confirm that first. With `confirm`, the user must
        confirm every changed verdict.
        """
        if not self.sent:
            return None
        try:
            self._keep_uploads()
            if self.problems:
                return None
            author = self._author()
            with writing(by=outbox.as_sent(author)) as tx:
                tx.seen = self.values.get("as_of", type=int)
                target = self._once(tx, author, action)
                waiting = self._confirm(tx, confirm)
        except Refused as error:
            self.problems += error.problems
            self._catch_up([problem for problem in error.problems if problem.stale])
        except Forbidden as error:
            self.problems.append(Problem(verbatim(error)))
        except _Unconfirmed:
            pass
        else:
            if waiting:
                flash(str(_("Corrected, waiting for the QA manager. Other hulls rest on this, so it needs a review.")))
            # A device that sends an entry from its outbox needs the result's URL, but must not be redirected to it.
            return ("", 201, {"Location": target}) if "X-Outbox" in request.headers else redirect(target, 303)
        return None

    def page(self, template: str, **context: Any) -> ResponseReturnValue:
        return render_template(template, form=self, **context), 422 if self.problems else 200

    @property
    def effects_digest(self) -> str:
        return _digest([[effect[:5] for effect in self.effects], self.reviewing])

    def _confirm(self, tx: WriteTransaction, every_verdict: bool) -> bool:
        """Raise `_Unconfirmed` until the user has confirmed the effects.

        Return whether a correction still waits for review.
        """
        reviews = list(tx.by_key(Review, tx.reviews).values())
        # A review that includes an earlier correction cannot be accepted here, since this page does not show that
        # correction.
        own = [
            row
            for row in reviews
            if tx.actor.may(QA) and all(e.entry.number > tx.start for e in correction_of(tx, row).events)
        ]
        self.reviewing = [(row.record_kind, row.record) for row in own]
        self.effects = tx.verdict_changes if every_verdict or own else tx.backdated
        if (self.effects or own) and self["confirmed"] != self.effects_digest:
            raise _Unconfirmed
        if own and self["accept"] == "yes":
            accept(tx, [row.key for row in own], self["reason"])
            return len(own) < len(reviews)
        return bool(reviews)

    def _catch_up(self, stale: list[Problem]) -> None:
        """Load other users' changes into the form, and reset `as_of` so that the next save is not stale."""
        for problem in stale:
            self.values.poplist("as_of")
            if problem.column:
                self.values.setlist(problem.column, self._defaults.getlist(problem.column))

    def _author(self) -> Actor:
        try:
            return outbox.author(self["ticket"])
        except Refused:
            del self.values["ticket"]
            raise

    def _once(self, tx: WriteTransaction, author: Actor, action: Callable[[WriteTransaction], str]) -> str:
        """Run `action` and store a receipt. If the same submission was already saved, return its URL instead."""
        typed = sorted(
            pair
            for pair in self.values.items(multi=True)
            if pair[0] not in ("csrf_token", "as_of") and "password" not in pair[0]
        )
        digest = _digest([author.name, request.path, self.nonce, typed])
        if receipts := tx.where_in(Receipt, "digest", [digest]):
            return receipts[0].result
        target = action(tx)
        finish_write(tx)
        tx.connection.execute(table_of(Receipt).insert(), {"digest": digest, "at": tx.now, "result": target})
        return target

    def _keep_uploads(self) -> None:
        """Store the files before the record, since a browser cannot send them again after a refusal."""
        for name, upload in request.files.items(multi=True):
            if upload.filename and name.startswith("upload:"):
                actor().require(STAFF)
                column = name.removeprefix("upload:")
                try:
                    with writing() as tx:
                        digest = attach(tx, upload.filename, upload.read())
                except Refused as error:
                    self.problems.append(Problem(error.problems[0].message, column))
                    continue
                several = column in self.values.getlist("several")
                self.values.setlist(column, [*self.values.getlist(column), digest] if several else [digest])


def _digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()


@contextmanager
def beside_cells(*columns: str) -> Iterator[None]:
    """Show problems in a grid, where each cell is a draft.

    Problems in `columns` go beside their cell, and others show once.
    """
    try:
        yield
    except Refused as error:
        placed = [
            replace(p, column=p.location if p.column in columns else p.column, location="") for p in error.problems
        ]
        raise Refused({str(problem): problem for problem in placed}.values()) from None


def confirm_password(form: Form) -> None:
    """Adds a problem when a new password was not typed the same twice."""
    if form.sent and form["password"] != form["password_again"]:
        form.problems.append(Problem(_("The two passwords differ"), "password_again"))


def require_own_password(form: Form, name: str = "password") -> None:
    """Adds a problem unless the field holds the password of whoever is signed in."""
    try:
        if form.sent and authenticate(reading(), g.account.key, form[name]) is None:
            form.problems.append(Problem(_("That is not your password"), name))
    except Refused as too_many_tries:
        form.problems.append(Problem(too_many_tries.problems[0].message, name))

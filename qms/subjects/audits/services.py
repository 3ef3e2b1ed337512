"""An auditor's draw of hulls, and their marks on each. These are all that an auditor writes."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from sqlmodel import col

import sampling
from qms.core.codes import fold, natural
from qms.core.errors import Forbidden, Refused
from qms.core.roles import Role
from qms.core.text import _
from qms.gate.nonconformities import raise_by_hand
from qms.gate.records.nonconformities import AUDIT
from qms.ledger.entries import Action, Entry
from qms.storage.batch import lacking, read_draft
from qms.storage.changes import Draft
from qms.storage.codes import reserved
from qms.storage.derived import HullState
from qms.storage.history import row_of, work_day
from qms.storage.kinds import join_key, kind_of
from qms.storage.read import Reader
from qms.storage.write import Book
from qms.subjects.audits.records import FINDING, SOUND, AuditNote, SpotCheck

AUDITOR = frozenset({Role.AUDITOR})
ASKED = ["first_day", "last_day", "size", "seed"]


def draw_hulls(book: Book, username: str, cells: Mapping[str, Any]) -> SpotCheck:
    """Draws from every hull built in the period, whatever its status, by the auditor's seed alone."""
    book.actor.require(AUDITOR)
    draft = Draft(kind_of(SpotCheck), {name: cells.get(name) for name in ASKED})
    asked, problems = read_draft(draft, book.calendar, entered=True)
    if problems := problems + lacking(draft, asked, ASKED, problems):
        raise Refused(problems)
    first, last = asked["first_day"], asked["last_day"]
    population = sorted(
        (hull.key for hull in book.find(HullState, col(HullState.built_on).between(first, last))), key=natural
    )
    if not population:
        raise Refused(_("No hull was built from {first} to {last}", first=first, last=last), "first_day")
    return book.put(
        SpotCheck,
        auditor=book.actor.name,
        username=username,
        drawn_at=book.now,
        population=population,
        drawn=sampling.draw(population, asked["size"], asked["seed"]),
        voided=sorted(_voided(book, first, last) - set(population), key=natural),
        **asked,
    )


def _voided(book: Reader, first: date, last: date) -> set[str]:
    """Voiding is the one way to keep a hull out of a draw, so the auditor is told of it."""
    voids = book.among(Entry, "kind", ["hulls", "mouldings"], action=Action.VOID.value)
    voids = [entry for entry in voids if fold(entry.key) not in reserved(book, "hulls")]
    return {entry.key for entry in voids if first <= (work_day(book, entry.kind, row_of(entry)) or first) <= last}


def _own(book: Book, username: str, number: str) -> SpotCheck:
    book.actor.require(AUDITOR)
    check = book.need(SpotCheck, number)
    if check.username != username:
        raise Forbidden(_("This spot check is another auditor's"))
    return check


def mark_hull(book: Book, username: str, number: str, hull: str, mark: str, note: str) -> AuditNote:
    """A finding becomes a nonconformity that holds the hull. It stands from then on, like any other."""
    if hull not in (_own(book, username, number).drawn or ()):
        raise Refused(_("{hull} was not drawn in this spot check", hull=hull))
    if not mark:
        raise Refused(_("Choose a mark"), "mark")
    if mark != SOUND and not note.strip():
        raise Refused(_("Say what you saw"), "note")
    earlier = book.get(AuditNote, join_key(number, hull))
    if earlier and earlier.nonconformity:
        raise Refused(_("{hull} already has the finding {number}", hull=hull, number=earlier.nonconformity))
    cells = {"spot_check": number, "hull": hull, "mark": mark, "note": note, "noted_at": book.now}
    saved = book.put(AuditNote, "Marked again", erase=[] if note.strip() else ["note"], **cells)
    if saved.mark != FINDING:
        return saved
    title = f"Audit finding on hull {hull} ({number}): {(saved.note or '').splitlines()[0][:200]}"
    raised = raise_by_hand(book, title=title, description=note, hulls=[hull], source=AUDIT)
    return book.put(AuditNote, spot_check=number, hull=hull, nonconformity=raised.key)


def conclude(book: Book, username: str, number: str, conclusion: str) -> None:
    book.put(SpotCheck, "Conclusion rewritten", number=_own(book, username, number).key, conclusion=conclusion)


def notes_of(book: Reader, check: SpotCheck) -> dict[str, AuditNote]:
    return {note.hull: note for note in book.among(AuditNote, "spot_check", [check.key])}

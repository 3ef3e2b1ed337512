"""Services for an auditor: draw hulls, and mark each one. An auditor writes nothing else."""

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
from qms.storage.codes import reserved
from qms.storage.derived import HullState
from qms.storage.history import row_of, work_day
from qms.storage.kinds import join_key, kind_of
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction
from qms.subjects.audits.records import FINDING, SOUND, AuditNote, SpotCheck

AUDITOR = frozenset({Role.AUDITOR})
ASKED = ["first_day", "last_day", "size", "seed"]


def draw_hulls(tx: WriteTransaction, username: str, cells: Mapping[str, Any]) -> SpotCheck:
    """Draws from every hull built in the period, whatever its status, by the auditor's seed alone."""
    tx.actor.require(AUDITOR)
    draft = Draft(kind_of(SpotCheck), {name: cells.get(name) for name in ASKED})
    asked, problems = read_draft(draft, tx.calendar, entered=True)
    if problems := problems + lacking(draft, asked, ASKED, problems):
        raise Refused(problems)
    first, last = asked["first_day"], asked["last_day"]
    population = sorted(
        (hull.key for hull in tx.find(HullState, col(HullState.built_on).between(first, last))), key=natural
    )
    if not population:
        raise Refused(_("No hull was built from {first} to {last}", first=first, last=last), "first_day")
    return tx.put(
        SpotCheck,
        auditor=tx.actor.name,
        username=username,
        drawn_at=tx.now,
        population=population,
        drawn=sampling.draw(population, asked["size"], asked["seed"]),
        voided=sorted(_voided(tx, first, last) - set(population), key=natural),
        **asked,
    )


def _voided(tx: ReadTransaction, first: date, last: date) -> set[str]:
    """Voiding is the only way to keep a hull out of a draw, so the auditor sees the voided hulls."""
    voids = tx.where_in(Entry, "kind", ["hulls", "mouldings"], action=Action.VOID.value)
    voids = [entry for entry in voids if fold(entry.key) not in reserved(tx, "hulls")]
    return {entry.key for entry in voids if first <= (work_day(tx, entry.kind, row_of(entry)) or first) <= last}


def _own(tx: WriteTransaction, username: str, number: str) -> SpotCheck:
    tx.actor.require(AUDITOR)
    check = tx.get_or_raise(SpotCheck, number)
    if check.username != username:
        raise Forbidden(_("This spot check is another auditor's"))
    return check


def mark_hull(tx: WriteTransaction, username: str, number: str, hull: str, mark: str, note: str) -> AuditNote:
    """The mark "finding" opens a nonconformity that holds the hull. After that, the mark cannot be changed."""
    if hull not in (_own(tx, username, number).drawn or ()):
        raise Refused(_("{hull} was not drawn in this spot check", hull=hull))
    if not mark:
        raise Refused(_("Choose a mark"), "mark")
    if mark != SOUND and not note.strip():
        raise Refused(_("Say what you saw"), "note")
    earlier = tx.get(AuditNote, join_key(number, hull))
    if earlier and earlier.nonconformity:
        raise Refused(_("{hull} already has the finding {number}", hull=hull, number=earlier.nonconformity))
    cells = {"spot_check": number, "hull": hull, "mark": mark, "note": note, "noted_at": tx.now}
    saved = tx.put(AuditNote, "Marked again", erase=[] if note.strip() else ["note"], **cells)
    if saved.mark != FINDING:
        return saved
    title = f"Audit finding on hull {hull} ({number}): {(saved.note or '').splitlines()[0][:200]}"
    raised = raise_by_hand(tx, title=title, description=note, hulls=[hull], source=AUDIT)
    return tx.put(AuditNote, spot_check=number, hull=hull, nonconformity=raised.key)


def conclude(tx: WriteTransaction, username: str, number: str, conclusion: str) -> None:
    tx.put(SpotCheck, "Conclusion rewritten", number=_own(tx, username, number).key, conclusion=conclusion)


def notes_of(tx: ReadTransaction, check: SpotCheck) -> dict[str, AuditNote]:
    return {note.hull: note for note in tx.where_in(AuditNote, "spot_check", [check.key])}

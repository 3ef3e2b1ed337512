"""Query results as plain data, for the commands and the API. The keys are public: other programs rely on them."""

from collections.abc import Sequence
from typing import Any

from sqlmodel import col

from qms.core.codes import natural
from qms.core.errors import NotFound
from qms.core.text import _
from qms.gate.assessment import assess_hulls
from qms.gate.evidence import SubjectCheck, checks_of, findings_on, subjects_of
from qms.gate.holds import active_holds
from qms.gate.judging import message_of
from qms.gate.trace import lots_of, stocks
from qms.register.materials import Lot
from qms.storage.codes import resolve_code
from qms.storage.derived import Finding, HullState
from qms.storage.history import Event
from qms.storage.kinds import Kind, Record
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import VerdictChange
from qms.storage.write import WriteTransaction
from qms.subjects.cutups.services import counts

Summary = dict[str, Any]


def finding(row: Finding) -> Summary:
    return {
        "subject": row.subject,
        "subject_kind": row.subject_kind,
        "rule": row.rule,
        "verdict": row.verdict,
        "clause": row.clause,
        "message": message_of(row).english,
    }


def findings(tx: ReadTransaction) -> list[Summary]:
    return [finding(row) for row in sorted(tx.find(Finding), key=lambda row: (natural(row.subject), row.rule))]


def hull_line(state: HullState) -> Summary:
    return {
        "hull": state.key,
        "status": state.status,
        "type": state.type,
        "mould": state.mould,
        "built_on": state.built_on,
    }


def hulls(tx: ReadTransaction, status: str | None = None) -> list[Summary]:
    states = tx.find(HullState, *([col(HullState.status) == status] if status else []))
    return [hull_line(state) for state in sorted(states, key=lambda state: natural(state.key))]


def check(found: SubjectCheck) -> Summary:
    values = [
        {
            "label": part.label.english,
            "value": part.value,
            "unit": part.unit,
            "low": part.limits.low,
            "high": part.limits.high,
            "margin": part.margin,
        }
        for part in found.check.parts
        if part.limits is not None
    ]
    return {
        "subject": found.subject,
        "subject_kind": found.subject_kind,
        "rule": found.check.rule.id,
        "verdict": found.check.verdict.value,
        "clause": found.check.rule.clause,
        "message": found.check.message.english,
        "values": values,
    }


def hull(tx: ReadTransaction, number: str) -> Summary:
    number = resolve_code(tx, "hulls", number)
    state = tx.get(HullState, number)
    if state is None:
        raise NotFound(_("Hull “{number}” is not on record", number=number))
    holds = active_holds(tx, [number]).get(number, [])
    return hull_line(state) | {
        "lots": list(lots_of(tx, number)),
        "holds": [{"nonconformity": hold.nonconformity, "why": hold.why} for hold in holds],
        "reviews": [review.key for review in assess_hulls(tx, [number])[number].reviews],
        "checks": [check(found) for found in checks_of(tx, number)],
    }


def trace(tx: ReadTransaction, code: str) -> Summary:
    code = resolve_code(tx, "lots", code)
    lot = tx.get(Lot, code)
    if lot is None:
        raise NotFound(_("Lot “{code}” is not on record", code=code))
    stock = stocks(tx, [lot])[code]
    return {"lot": code, "hulls": stock.hulls, "used_kg": stock.used_kg, "left_kg": stock.left_kg}


def cutups(tx: ReadTransaction) -> list[Summary]:
    return [{"mould": c.mould, "since_cutup": c.since_cutup, "state": c.state.value} for c in counts(tx)]


def record(kind: Kind, row: Record) -> Summary:
    return {"kind": kind.name, "key": row.key, "entry": row.entry, "values": kind.flatten(row)}


def event(found: Event) -> Summary:
    entry = found.entry
    header = {"entry": entry.number, "at": entry.at, "who": entry.who, "action": entry.action, "reason": entry.reason}
    return header | {"values": found.kind.flatten(found.row)}


def verdict_change(change: VerdictChange) -> Summary:
    return change._asdict() | {"message": change.message.english}


def outcome(tx: WriteTransaction, written: Sequence[tuple[Kind, str]]) -> Summary:
    """Summarise a write after `finish_write`: its records, their hulls, and every finding on either."""
    rows = {kind: tx.by_key(kind.model, (key for of, key in written if of is kind)) for kind in dict(written)}
    named = (getattr(row, kind.hull_field) for kind, each in rows.items() if kind.hull_field for row in each.values())
    states = tx.by_key(HullState, named)
    subjects = [subject for each in subjects_of(tx, states).values() for subject in each]
    found = findings_on(tx, [*subjects, *((kind.name, key) for kind, key in written)])
    return {
        "records": [record(kind, rows[kind][key]) for kind, key in written],
        "hulls": [hull_line(states[number]) for number in sorted(states, key=natural)],
        "findings": [finding(row) for subject in sorted(found) for row in found[subject]],
        "changes": [verdict_change(change) for change in tx.verdict_changes],
        "reviews": list(dict.fromkeys(tx.reviews)),
    }

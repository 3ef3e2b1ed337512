"""Recomputes the derived data, and reports each stored row that differs."""

from collections.abc import Iterator, Sequence
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.admin.verify.shares import Share
from qms.gate import judging
from qms.gate.assessment import assess_hulls, count_statuses, diff_recalls
from qms.gate.records.releases import Recall
from qms.register import state
from qms.rows import table_of
from qms.storage import codes, read
from qms.storage.derived import STATUS_NAMES, Finding, HullState, Link, Status, Tally
from qms.storage.kinds import hull_kinds
from qms.storage.read import ReadTransaction, chunks

_HULL = col(HullState.key)


def derived_tables(tx: ReadTransaction, share: Share) -> Iterator[str]:
    of_hulls = [judge for judge in judging.judges() if judge.subject_kind == "hulls"]
    # In order of building, which is about the order of the rows on the disk.
    for hulls in share.of(_keys(tx, sa.select(_HULL).order_by(col(HullState.built_at), _HULL))):
        yield from _hulls(tx, of_hulls, hulls)
    for judge in (judge for judge in judging.judges() if judge not in of_hulls):
        for keys in share.of(_keys(tx, judging.keys_to_judge_query(judge).order_by(sa.text("1")))):
            yield from _judgements(tx, [judge], keys)
    if share.number == 0:
        for hulls in _keys(tx, _unregistered([judge.name for judge in of_hulls])):
            yield from _hulls(tx, of_hulls, hulls)
        yield from _of_no_judge(tx)
        yield from _tally(tx)
        for change in (change for changes in codes.diff_spellings(tx) for change in changes):
            yield f"table spelling, row {change.row.key}: it does not follow from the records"


def _keys(tx: ReadTransaction, statement: Any) -> Iterator[list[str]]:
    return chunks((key for (key,) in tx.streamed(statement)), read.CHUNK)


def _unregistered(judges: list[str]) -> Any:
    """Selects the hulls that a table names and the register lacks."""
    naming: list[tuple[Any, ...]] = [
        *((kind.table.c.key,) for kind in hull_kinds()),
        (col(Recall.key),),
        (col(Finding.subject), col(Finding.judge).in_(judges)),
        (col(Link.unit), col(Link.judge).in_(judges)),
    ]
    return sa.union(*(sa.select(key).where(*also, ~sa.exists().where(key == _HULL)) for key, *also in naming))


def _hulls(tx: ReadTransaction, judges: Sequence[judging.Judge], hulls: list[str]) -> Iterator[str]:
    """Runs every check on one chunk of hulls, so that each hull is read only once."""
    if misplaced := state.diff_register(tx, hulls):
        yield from (f"table hull_state, row {c.row.key}: it does not follow from the hull's records" for c in misplaced)
        return
    yield from _judgements(tx, judges, hulls)
    found = assess_hulls(tx, hulls)
    for hull, assessment in found.items():
        if assessment.status != (stored := assessment.state.status):
            yield f"table hull_state, row {hull}: its status is {stored}, but the records make it {assessment.status}"
    for change in diff_recalls(tx, found, hulls):
        yield f"table recall, row {change.row.key}: it does not follow from the records"


def _judgements(tx: ReadTransaction, judges: Sequence[judging.Judge], keys: list[str]) -> Iterator[str]:
    findings, links = judging.diff_findings(tx, judges, keys)
    for row in (change.row for change in findings):
        yield f"table finding, row {row.subject} {row.rule}: it does not follow from the records"
    for row in (change.row for change in links):
        yield f"table link, row {row.hull} to {row.subject}: it does not follow from the records"


def _of_no_judge(tx: ReadTransaction) -> Iterator[str]:
    for table in (table_of(Finding), table_of(Link)):
        strays = sa.select(table.c.subject).where(table.c.judge.not_in([judge.name for judge in judging.judges()]))
        yield from (f"table {table.name}, row {subject}: no rule made it" for (subject,) in tx.streamed(strays))


def _tally(tx: ReadTransaction) -> Iterator[str]:
    counted, stored = count_statuses(tx), {name: row.number for name, row in tx.every(Tally).items()}
    for name in dict.fromkeys([*Status, *stored]):
        if stored.get(name, 0) != counted.get(name, 0) or name not in STATUS_NAMES:
            yield f"table tally, row {name}: it is not the number of such hulls"

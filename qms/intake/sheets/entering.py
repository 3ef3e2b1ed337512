"""Stores what was read, all or nothing."""

import re
from collections.abc import Iterable
from dataclasses import replace

from qms.core.errors import Problem, Refused
from qms.intake.records import ColumnMatch
from qms.intake.sheets.importing import Intake
from qms.intake.sheets.tables import Table
from qms.storage.row_changes import Saved
from qms.storage.settings import Settings
from qms.storage.write import WriteTransaction

_PLACE = re.compile(r"(.*?)(?:, row ([0-9]+))?", re.DOTALL)


def enter(tx: WriteTransaction, intake: Intake) -> Saved:
    """Enter all drafts, or refuse with every problem of every file, whether found in reading or in storing."""
    tables = intake.taken
    problems = [problem for table in tables for problem in table.problems]
    if intake.problems or any(
        not problem.column and _is_basic(problem, table) for table in tables for problem in table.problems
    ):
        raise Refused(intake.problems + _in_order(problems, tables))
    drafts = [draft for table in tables for draft in table.drafts]
    try:
        # The settings come first, so that every time is read in the same zone.
        first = tx.enter(draft for draft in drafts if draft.kind.model is Settings)
        rest = tx.enter(draft for draft in drafts if draft.kind.model is not Settings)
    except Refused as refusal:
        problems += _new(refusal.problems, problems, tables)
        raise Refused(_in_order(problems, tables)) from None
    if problems:
        tx.refusal = Refused(_in_order(problems, tables))
        raise tx.refusal
    tx.put_many(ColumnMatch, intake.matches, reason="Matched anew in an import")
    return Saved(
        first.added + rest.added, first.updated + rest.updated, first.unchanged + rest.unchanged, first.keys + rest.keys
    )


def _is_basic(problem: Problem, table: Table) -> bool:
    """Whether the problem is in the file or its header, so that continuing would only repeat it for each row."""
    return not table.drafts or _split(problem.location)[1] < _split(table.drafts[0].location)[1]


def _split(location: str) -> tuple[str, int]:
    found = _PLACE.fullmatch(location)
    return (found[1], int(found[2] or 0)) if found else (location, 0)


def _new(found: Iterable[Problem], known: list[Problem], tables: list[Table]) -> Iterable[Problem]:
    """Yield the problems that are not already known, with each column named as in the file."""
    headings = {
        (t.name, h.reading.column): h.text for t in tables for h in t.headings if h.reading and not h.time_of_day
    }
    unread = {(table.name, column) for table in tables for column in table.unread}
    seen_before = {(problem.location, problem.column) for problem in known}
    for problem in found:
        field = (_split(problem.location)[0], problem.column)
        column = headings.get(field, problem.column)
        if field not in unread and seen_before.isdisjoint({(problem.location, column), (problem.location, "")}):
            yield replace(problem, column=column)


def _in_order(problems: list[Problem], tables: list[Table]) -> list[Problem]:
    order = {table.name: position for position, table in enumerate(tables)}
    return sorted(
        problems, key=lambda problem: (order.get(_split(problem.location)[0], -1), _split(problem.location)[1])
    )

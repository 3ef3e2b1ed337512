"""Tells which verdicts on earlier work a written limit has changed, so that its author sees them before saving."""

from collections.abc import Container, Iterable
from functools import cache

from qms.records.derived import HullState
from qms.records.kinds import Record, kinds, subjects_keyed_by_hull
from qms.yard.book import Book, Changes
from qms.yard.changes import VerdictChange, versions


@cache
def limit_models() -> frozenset[type[Record]]:
    return frozenset(kind.model for kind in kinds().values() if kind.sets_limits)


def note_backdated(book: Book, changes: Changes, verdicts: Iterable[VerdictChange], reached: Container[str]) -> None:
    """`reached` are the subjects that were judged again because of a limit."""
    if not limit_models().isdisjoint(changes):
        book.backdated += _backdated(changes, verdicts, reached)


def _backdated(changes: Changes, verdicts: Iterable[VerdictChange], reached: Container[str]) -> list[VerdictChange]:
    """New work has no earlier verdict. A new record on an old hull explains a change only if no limit reached it."""
    states = changes.get(HullState, ())
    new = {(kind, change.new.key) for change in states if change.old is None for kind in subjects_keyed_by_hull()}
    added_to = set()
    for kind in kinds().values():
        rows = [change.new for change in changes.get(kind.model, ()) if change.old is None]
        # A moulded hull may be given a hull record later, which makes it no newer.
        new |= {(kind.name, row.key) for row in rows if kind.name != "hulls"}
        added_to |= {row.hull for row in rows if kind.hull_field}
    added_to -= {state.key for state in versions(states, "type")}
    return [
        verdict
        for verdict in verdicts
        if (verdict.subject_kind, verdict.subject) not in new
        and (verdict.subject in reached or verdict.subject not in added_to)
    ]

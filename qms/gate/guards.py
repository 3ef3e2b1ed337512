"""Refuses writes that would bypass a release, a repair or a closed nonconformity."""

from collections.abc import Iterator, Sequence

from qms.core import craft_numbers
from qms.core.errors import Problem
from qms.core.roles import QA
from qms.core.text import _, abbreviated_list
from qms.gate.assessment import across_start_date, hulls_that_left
from qms.gate.coverage import Coverage
from qms.gate.evidence import findings_of
from qms.gate.judging import message_of, needs_a_repeat
from qms.gate.records.dispositions import Disposed, Reinspection
from qms.gate.records.nonconformities import CorrectiveAction, Hold, Nonconformity
from qms.gate.records.releases import Departure, Release
from qms.register.clock import clock_warning
from qms.storage.derived import HullState
from qms.storage.kinds import hull_kinds, join_key, kinds
from qms.storage.row_changes import RowChange, versions
from qms.storage.settings import Settings
from qms.storage.write import WriteTransaction, guard, written_rows

# `Hold` is left out, because anyone's entry may place a hold. Kinds that only other roles write, such as an auditor's
# records, are left out so that those roles can still correct them.
_OF_A_HULL = [
    kind.model
    for kind in kinds().values()
    if kind.hull_field and kind.model is not Hold and (kind.writers >= QA or not kind.writers)
]


def _hulls_needing_qa(tx: WriteTransaction, changes: Sequence[RowChange]) -> list[str]:
    if tx.actor.may(QA):
        return []
    return sorted(hulls_that_left(tx, {row.hull for row in versions(changes)}))


@guard(*_OF_A_HULL)
def only_qa_corrects_after_release(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    """Anyone may still add a record, such as a late test, so that a failure can always be reported."""
    if hulls := _hulls_needing_qa(tx, [change for change in changes if change.old is not None]):
        yield Problem(
            _("Only a QA manager corrects a hull that is released or has left: {hulls}", hulls=abbreviated_list(hulls))
        )


@guard(*(kind.model for kind in hull_kinds()))
def only_qa_describes_a_released_hull_anew(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    if hulls := _hulls_needing_qa(tx, [change for change in changes if change.old is None]):
        yield Problem(
            _("Only a QA manager corrects a hull that is released or has left: {hulls}", hulls=abbreviated_list(hulls))
        )


@guard(*(kind.model for kind in kinds().values() if kind.scraps_hull))
def only_qa_scraps_a_hull_that_left(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    if hulls := _hulls_needing_qa(tx, [change for change in changes if change.old is None]):
        message = _(
            "Only a QA manager records the cut-up of a hull that is released or has left: {hulls}",
            hulls=abbreviated_list(hulls),
        )
        yield Problem(message, "hull")


@guard(Release)
def craft_numbers_are_sound_and_unique(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    numbered = [row for _change, row in written_rows(changes) if row.cin]
    users = tx.grouped(Release, "cin", (each for row in numbered for each in craft_numbers.spellings(row.cin)))
    for row in numbered:
        others = [
            o.hull for each in craft_numbers.spellings(row.cin) for o in users.get(each, ()) if o.hull != row.hull
        ]
        if fault := craft_numbers.fault(row.cin):
            yield Problem(fault, "cin")
        elif others:
            yield Problem(
                _("{number} is also the craft number of {hulls}", number=row.cin, hulls=abbreviated_list(others)), "cin"
            )


@guard(Release)
def a_release_stays_once_the_hull_has_left(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    for hull in tx.by_key(Departure, (change.old.key for change in changes if change.new is None)):
        yield Problem(_("{hull} has left the yard, so its release stays. Raise a nonconformity instead", hull=hull))


@guard(Departure)
def leaves_after_it_is_built(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    states = tx.by_key(HullState, (row.hull for _change, row in written_rows(changes)))
    for change, row in written_rows(changes):
        if row.left_on < (built := states[row.hull].built_on):
            message = _("{hull} was built on {day}, and cannot have left earlier", hull=row.hull, day=built)
            yield change.problem(message, "left_on")


@guard(Settings)
def only_qa_moves_hulls_into_history(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    if not tx.actor.may(QA) and (hulls := across_start_date(tx, changes)):
        message = _(
            "This would change whether {hulls} count as history. Only a QA manager may do that",
            hulls=abbreviated_list(hulls),
        )
        yield Problem(message, "start_date")


@guard(*(kind.model for kind in kinds().values() if kind.signed))
def signed_at_the_right_time(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    if any(change.old is None for change in changes) and (message := clock_warning(tx)):
        yield Problem(message)


@guard(CorrectiveAction)
def only_while_open(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    for row in tx.where_in(Nonconformity, "key", (action.nonconformity for action in versions(changes))):
        if row.closed_at:
            yield Problem(_("{number} is closed. Reopen it first", number=row.key), "nonconformity")


@guard(Reinspection)
def a_test_afloat_has_been_repeated(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    passed = {join_key(row.hull, row.disposition): (change, row) for change, row in written_rows(changes) if row.passed}
    decided, findings = tx.by_key(Disposed, passed), findings_of(tx, [row.hull for _change, row in passed.values()])
    coverage = Coverage(tx, (), ())
    for key, (change, row) in passed.items():
        if disposed := decided.get(key):
            for finding in findings[row.hull]:
                if coverage.is_covered(finding, disposed) and needs_a_repeat(tx, row.hull, finding):
                    yield change.problem(_("Repeat the test first: {finding}", finding=message_of(finding)))

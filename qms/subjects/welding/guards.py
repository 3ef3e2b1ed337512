"""Refuses welds, repairs and weld tests that cannot be true."""

from collections.abc import Iterator, Sequence

from qms.core.checks import FAIL, PASS
from qms.core.errors import Problem
from qms.core.standards import LAMINATED
from qms.core.text import Text, _
from qms.gate.evidence import checks_on
from qms.gate.guards import only_qa_corrects_after_release
from qms.gate.records.dispositions import MENDING, Disposed, Disposition, Reinspection
from qms.storage.derived import HullState
from qms.storage.kinds import join_key, kind_of
from qms.storage.row_changes import RowChange, versions
from qms.storage.write import WriteTransaction, guard, written_rows
from qms.subjects.welding.records import SCOPE, Weld, WeldNdt, WeldSpecimen
from qms.subjects.welding.services import replaced


@guard(Weld)
def only_polyethylene_is_welded(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    states = tx.by_key(HullState, (row.hull for _change, row in written_rows(changes)))
    for change, row in written_rows(changes):
        if states[row.hull].process == LAMINATED:
            yield change.problem(_("{hull} is laminated, and laminated hulls have no welds", hull=row.hull), "hull")
        if ";" in row.key:
            yield change.problem(_("A weld number cannot hold a semicolon, which separates welds in lists"), "weld")


@guard(Weld)
def a_repair_follows_its_weld(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    """Each repair must be later than the weld that it replaces, so repairs cannot form a cycle."""
    written = {row.key: change for change, row in written_rows(changes)}
    repairs = {change.new.key: change.new for change in written.values() if change.new.replaces}
    repairs |= {repair.key: repair for each in replaced(tx, written).values() for repair in each}
    originals = tx.by_key(Weld, (repair.replaces for repair in repairs.values()))
    for repair in repairs.values():
        # An original that was refused has its own message.
        if original := originals.get(repair.replaces):
            change, arguments = (
                written.get(repair.key) or written[original.key],
                {"new": repair.key, "old": original.key},
            )
            if original.hull != repair.hull:
                yield change.problem(_("{new} cannot replace {old}, which is on another hull", **arguments), "hull")
            elif repair.welded_at <= original.welded_at:
                yield change.problem(_("{new} replaces {old}, so it must be welded later", **arguments), "welded_at")
            elif repair.structural is False and original.structural is not False:
                # It would escape the tests that the procedure asks of structural welds.
                yield change.problem(
                    _("{new} replaces {old}, so it is a structural weld too", **arguments), "structural"
                )


@guard(WeldSpecimen)
def specimens_agree_on_their_test(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    tests = tx.grouped(WeldSpecimen, "test", (row.test for _change, row in written_rows(changes)))
    for change, row in written_rows(changes):
        for name in SCOPE:
            if getattr(row, name) and {getattr(other, name) for other in tests[row.test]} - {None, getattr(row, name)}:
                label = kind_of(WeldSpecimen).specs[name].label
                message = _("The specimens of test {test} differ in: {label}", test=row.test, label=label)
                yield change.problem(message, name)


def _welds_covered(disposed: Disposed | None) -> set[str]:
    return {subject for kind, subject, *_rest in (disposed and disposed.covers) or () if kind == "welds"}


def _unmended(tx: WriteTransaction, weld: str) -> Iterator[Text]:
    """Follows repairs of repairs to the welds that are in the hull now."""
    repairs = replaced(tx, [weld]).get(weld, [])
    if not repairs:
        yield _("No weld on record replaces {weld}. Log the repair first", weld=weld)
    for repair in repairs:
        if replaced(tx, [repair.key]):
            yield from _unmended(tx, repair.key)
            continue
        for each in checks_on(tx, [("welds", repair.key)]):
            if each.check.verdict is not PASS:
                yield _("The repair {weld} has not passed: {why}", weld=repair.key, why=each.check.message)


@guard(Reinspection)
def a_repair_has_passed(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    for change, row in written_rows(changes):
        if row.passed:
            covered = _welds_covered(tx.get(Disposed, join_key(row.hull, row.disposition)))
            checks = checks_on(tx, (("welds", weld) for weld in covered))
            for weld in dict.fromkeys(each.subject for each in checks if each.check.verdict is FAIL):
                yield from (change.problem(message) for message in _unmended(tx, weld))


@guard(Weld)
def a_repair_that_freed_its_hull_stays(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    for change in changes:
        original = change.old and change.old.replaces
        if original and not replaced(tx, [original]):
            for disposed in tx.where_in(Disposed, "hull", [change.old.hull]):
                decision = tx.get_or_raise(Disposition, disposed.disposition)
                stands = disposed.passed_at and decision.action in MENDING and not decision.withdrawn_at
                if stands and original in _welds_covered(disposed):
                    message = _(
                        "{number} freed the hull because this weld replaces {weld}. Withdraw that decision first",
                        number=decision.key,
                        weld=original,
                    )
                    yield change.problem(message)


@guard(WeldNdt)
def only_qa_corrects_a_test_of_its_welds(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    """A non-destructive test names its weld and not its hull, so the general guard does not see it."""
    welds = tx.by_key(Weld, (row.weld for row in versions(change for change in changes if change.old is not None)))
    return iter(only_qa_corrects_after_release(tx, [RowChange(weld, weld) for weld in welds.values()]))

"""What cannot be true of a weld, a repair or a weld test."""

from collections.abc import Iterator, Sequence

from qms.errors import Problem
from qms.records.derived import HullState
from qms.records.designs import LAMINATED
from qms.records.kinds import kind_of
from qms.records.weld_tests import SCOPE, WeldSpecimen
from qms.records.welds import Weld
from qms.text import _
from qms.yard.book import Book
from qms.yard.changes import Change
from qms.yard.guarding import guard, standing
from qms.yard.welding import replaced


@guard(Weld)
def only_polyethylene_is_welded(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    states = book.by_key(HullState, (row.hull for _change, row in standing(changes)))
    for change, row in standing(changes):
        if states[row.hull].process == LAMINATED:
            yield change.problem(_("{hull} is laminated, and laminated hulls have no welds", hull=row.hull), "hull")
        if ";" in row.key:
            yield change.problem(_("A weld number cannot hold a semicolon, which separates welds in lists"), "weld")


@guard(Weld)
def a_repair_follows_its_weld(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    """Each repair is strictly later than its weld, so repairs cannot form a ring."""
    written = {row.key: change for change, row in standing(changes)}
    repairs = {change.new.key: change.new for change in written.values() if change.new.replaces}
    repairs |= {repair.key: repair for each in replaced(book, written).values() for repair in each}
    originals = book.by_key(Weld, (repair.replaces for repair in repairs.values()))
    for repair in repairs.values():
        # An original that was refused has its own message.
        if original := originals.get(repair.replaces):
            change, said = written.get(repair.key) or written[original.key], {"new": repair.key, "old": original.key}
            if original.hull != repair.hull:
                yield change.problem(_("{new} cannot replace {old}, which is on another hull", **said), "hull")
            elif repair.welded_at <= original.welded_at:
                yield change.problem(_("{new} replaces {old}, so it must be welded later", **said), "welded_at")
            elif repair.structural is False and original.structural is not False:
                # It would escape the tests that the procedure asks of structural welds.
                yield change.problem(_("{new} replaces {old}, so it is a structural weld too", **said), "structural")


@guard(WeldSpecimen)
def specimens_agree_on_their_test(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    tests = book.grouped(WeldSpecimen, "test", (row.test for _change, row in standing(changes)))
    for change, row in standing(changes):
        for name in SCOPE:
            if getattr(row, name) and {getattr(other, name) for other in tests[row.test]} - {None, getattr(row, name)}:
                label = kind_of(WeldSpecimen).specs[name].label
                said = _("The specimens of test {test} differ in: {label}", test=row.test, label=label)
                yield change.problem(said, name)

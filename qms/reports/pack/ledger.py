"""The ledger in a pack: every entry's header, and the contents of the period's records."""

from collections import Counter
from collections.abc import Callable, Iterator

from sqlmodel import col

from qms.ledger import pack_files
from qms.ledger.entries import GENESIS, Action, Entry, canonical, chained, header_of
from qms.ledger.pack_files import PackWriter
from qms.reports.pack.period import Period
from qms.storage.history import row_of
from qms.storage.kinds import kinds
from qms.storage.read import chunks
from qms.subjects.audits.sealing import refuse_faults

_COUNTED = {Action.ADD.value: 1, Action.VOID.value: -1}


def write_ledger(writer: PackWriter, period: Period, length: int, progress: Callable[[float], None]) -> None:
    tx, previous = period.tx, GENESIS
    current: Counter[str] = Counter()
    carried: list[int] = []
    with writer.opened(pack_files.CHAIN) as write:
        for entries in chunks(tx.stream(Entry, order_by=[col(Entry.number)])):
            lines = []
            for entry in entries:
                lines.append(f"{chained(header_of(entry), entry.content_hash, previous)}\n")
                previous = entry.hash
                current[entry.kind] += _COUNTED.get(entry.action, 0)
                if entry.kind in kinds() and period.carries(entry.kind, entry.key):
                    carried.append(entry.number)
            write("".join(lines).encode())
            progress(entries[-1].number / length)
    refuse_faults(
        f"the table of {name} does not have the {current[name]} records that the ledger has"
        for name, kind in kinds().items()
        if tx.count(kind.model) != current[name]
    )
    latest: dict[tuple[str, str], bool] = {}
    with writer.opened(pack_files.CONTENTS) as write:
        for numbers in chunks(carried):
            entries = sorted(tx.where_in(Entry, "number", numbers), key=lambda entry: entry.number)
            write("".join(f"{entry.number}\t{entry.content}\n" for entry in entries).encode())
            latest |= {(entry.kind, entry.key): _agrees(period, entry) for entry in entries}
    refuse_faults(_disagreements(period, latest))


def _agrees(period: Period, entry: Entry) -> bool:
    """Whether the row that the report and the workbook show matches this ledger entry."""
    kind, row = kinds()[entry.kind], period.records.rows[entry.kind].get(entry.key)
    if row is None or entry.action == Action.VOID:
        return row is None and entry.action == Action.VOID
    return row.entry == entry.number and (canonical(kind.content(row)) == entry.content or row_of(entry) == row)


def _disagreements(period: Period, latest: dict[tuple[str, str], bool]) -> Iterator[str]:
    shown = ((name, key) for name, rows in period.records.rows.items() for key in rows)
    for name, key in (*latest, *shown):
        if not latest.get((name, key)):
            yield f"the record {key} of {name} is not as the ledger has it"

"""The sheets of the pack's workbook: first the results for the period, then a sheet for each kind of record."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from qms.core.codes import natural
from qms.core.text import plain
from qms.reports.pack.period import Period
from qms.reports.pack.results import Results
from qms.reports.wording import changes, when
from qms.storage.derived import Link
from qms.storage.kinds import Kind, kinds

Rows = Iterable[Sequence[str]]


def sheets(period: Period, results: Results, progress: Callable[[float], None]) -> Iterator[tuple[str, Rows]]:
    yield "Hull register", _register(period)
    yield "Findings", [["subject_kind", "subject", "rule", "title", "verdict", "clause", "message"], *results.findings]
    yield "Corrections", _corrections(period)
    yield "Traceability", _links(period)
    done, total = 0, sum(map(len, period.records.rows.values()))
    for name, rows in sorted(period.records.rows.items()):
        if rows:
            progress(done / total)
            yield name, _records(period, kinds()[name])
            done += len(rows)


def _register(period: Period) -> Rows:
    yield ["hull", "type", "process", "mould", "built_on", "status"]
    for hull in period.hulls:
        yield [hull.key, hull.type, hull.process, hull.mould or "", str(hull.built_on), hull.status]


def _corrections(period: Period) -> Rows:
    yield ["entry", "at", "who", "action", "kind", "key", "reason", "change"]
    for event in period.corrections:
        entry, at = event.entry, when(period.tx, event.at) or ""
        yield [
            str(entry.number),
            at,
            entry.who,
            entry.action,
            entry.kind,
            entry.key,
            entry.reason,
            changes(event, None),
        ]


def _links(period: Period) -> Rows:
    yield ["hull", "rests_on_kind", "rests_on", "kg"]
    links = period.tx.where_in(Link, "hull", (hull.key for hull in period.hulls))
    for link in sorted(links, key=lambda link: (natural(link.hull), link.subject_kind, link.subject)):
        yield [link.hull, link.subject_kind, link.subject, "" if link.kg is None else plain(link.kg)]


def _records(period: Period, kind: Kind) -> Rows:
    """Yield the records in the columns of an export, each with the number of its latest ledger entry."""
    rows, columns = period.records[kind.name], []
    for name, spec in kind.specs.items():
        members = {member for row in rows for member in getattr(row, name) or ()} if spec.family else ()
        columns += [spec.family.format(member) for member in sorted(members, key=natural)] if spec.family else [name]
    yield [*columns, "ledger_entry"]
    for row in rows:
        cells = kind.cells(row, period.tx.calendar.zone)
        yield [*(cells.get(column, "") for column in columns), str(row.entry)]

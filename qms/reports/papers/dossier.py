"""All the evidence for one hull, in one PDF."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from qms.core.checks import Check
from qms.core.roles import EVERYONE
from qms.core.standards import ROTOMOULDED
from qms.core.text import _, abbreviated_list, in_english, joined
from qms.gate.hull_records import history_of, records_of
from qms.gate.release import signed_checks
from qms.gate.trace import lots_of
from qms.ledger.entries import Action, Entry
from qms.reports.papers.particulars import Particulars
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.reports.wording import check_table, event_table, evidence, record_facts, record_table, subject_name, when
from qms.storage.attachments import name_of
from qms.storage.history import Event, events
from qms.storage.kinds import Kind, kind_of, kinds
from qms.storage.read import ReadTransaction
from qms.subjects.certification.records import Certificate
from qms.subjects.moulding.recipes import recipe_on

# A kind with more fields than its list shows is printed in full, record by record.
_FITS_A_TABLE = 12
# The dossier shows these kinds in other forms, so it does not list their records.
_SAID_OTHERWISE = ("attachments", "acceptances", "signed-checks", "file-names")


@in_english
def dossier(tx: ReadTransaction, hull: str) -> bytes:
    found = Particulars(tx, hull)
    state, records = found.state, found.records
    if state.process == ROTOMOULDED and (recipe := recipe_on(tx, state.type, state.built_on)):
        records.add_keys("recipes", [recipe.key])
    records.add(kind_of(Certificate), found.certificates)
    # A dossier goes to customers, so it has only what every role may read.
    public = [kind for kind in kinds().values() if kind.readers == EVERYONE and kind.name not in _SAID_OTHERWISE]
    own = {kind: rows for kind, rows in records_of(tx, hull).items() if kind in public}
    lots = joined(lot if kg is None else _("{lot} ({kg} kg)", lot=lot, kg=kg) for lot, kg in lots_of(tx, hull).items())
    parts = [found.notice(), blocks.facts([*found.identity(), *found.service(), (_("Lots"), str(lots))])]
    checked, unchecked = (joined(topics, "; ") for topics in found.extent)
    built_to = [(_("Built to"), found.standards.words), (_("Checked"), checked), (_("Not checked"), unchecked)]
    parts.append(blocks.lines([*built_to, (_("Restrictions on use"), found.restrictions())]))
    parts += [blocks.heading(_("Checks")), *_checks(found), blocks.heading(_("The hull's records"))]
    for kind, rows in own.items():
        parts += _records(tx, kind, rows)
    parts.append(blocks.heading(_("Records that it rests on")))
    others = {}
    for kind in public:
        if rows := [row for row in records[kind.name] if not (kind.hull_field and row.hull == hull)]:
            others[kind] = rows
            parts += _records(tx, kind, rows)
    if files := records["attachments"]:
        names: dict[str, set[str]] = {}
        for kind in public:
            for row in records[kind.name] if kind.files else ():
                for digest in kind.files_in(row):
                    names.setdefault(digest, set()).add(name_of(tx, digest, (kind.name, row.key)))
        lines = ([", ".join(sorted(names.get(file.key, [file.name]))), file.size, file.key] for file in files)
        parts += [blocks.heading(_("Files")), blocks.table([_("File name"), _("Bytes"), _("SHA-256")], lines)]
    parts += _history(tx, [event for event in history_of(tx, hull, own)[::-1] if event.kind in public], others)
    return found.document(_("Hull dossier"), parts)


def _checks(found: Particulars) -> Iterator[Block]:
    # Subjects with identical checks, such as a cut-up's points, share a table.
    alike: dict[tuple[str, ...], tuple[list[str], list[Check]]] = {}
    for (kind_name, key), group in groupby(found.checks, key=lambda each: (each.subject_kind, each.subject)):
        checks = [each.check for each in group]
        signature = (kind_name, *(f"{check.verdict} {check.rule.id} {evidence(check)}" for check in checks))
        alike.setdefault(signature, ([], checks))[0].append(subject_name(kind_name, key))
    for names, checks in alike.values():
        yield blocks.heading(abbreviated_list(names, 4), 2)
        yield check_table(checks)
    if found.release:
        frozen = signed_checks(found.tx, found.state.key)
        yield blocks.heading(_("As they stood at release"), 2)
        now = {
            (each.subject_kind, each.subject, each.check.rule.id): each.check.message.english for each in found.checks
        }
        notable = [
            each
            for each in frozen
            if each["verdict"] != "pass"
            or now.get((each["subject_kind"], each["subject"], each["rule"])) != each["message"]
        ]
        same = len(frozen) - len(notable)
        yield blocks.paragraph(
            _("{same} of {all} checks passed then, and read the same today.", same=same, all=len(frozen))
        )
        if notable:
            yield blocks.table(
                [_("Verdict"), _("Subject"), _("Evidence"), _("Disposition")],
                ([blocks.verdict(c["verdict"]), c["subject"], c["message"], c.get("disposition")] for c in notable),
            )


def _records(tx: ReadTransaction, kind: Kind, rows: list[Any]) -> Iterator[Block]:
    filled = [
        name
        for name, spec in kind.specs.items()
        if spec.value.widget != "data" and any(getattr(row, name) is not None for row in rows)
    ]
    if len(rows) > 2 and len(filled) <= _FITS_A_TABLE and not any(kind.specs[name].family for name in filled):
        # Print the values that all rows share once, above the table.
        shared = [name for name in filled if all(getattr(row, name) == getattr(rows[0], name) for row in rows)]
        yield blocks.heading(f"{kind.plural} ({len(rows)})", 2)
        yield record_facts(tx, kind, rows[0]._replace(**dict.fromkeys(set(filled) - set(shared))))
        yield record_table(tx, kind, rows, [name for name in filled if name not in shared], most=len(rows))
        return
    for row in rows:
        yield blocks.heading(f"{kind.singular} {kind.caption(row.key)}", 2)
        yield record_facts(tx, kind, row)


def _history(tx: ReadTransaction, own: list[Event], others: dict[Kind, list[Any]]) -> Iterator[Block]:
    yield blocks.heading(_("History"))
    added = [event for event in own if event.entry.action == Action.ADD]
    runs = [
        list(run)
        for _same, run in groupby(added, key=lambda event: (event.entry.kind, event.entry.at, event.entry.who))
    ]
    yield blocks.table(
        [_("Entry"), _("Entered"), _("By"), _("What")],
        (
            [
                first.entry.number,
                when(tx, first.at),
                first.entry.who,
                f"{first.kind.plural} ({len(rest) + 1})" if rest else first.kind.singular,
            ]
            for first, *rest in runs
        ),
    )
    entries = [
        e for kind, rows in others.items() for e in tx.where_in(Entry, "key", (r.key for r in rows), kind=kind.name)
    ]
    changed = [event for event in own if event.entry.action != Action.ADD]
    changed += [event for event in events(tx, entries) if event.entry.action in (Action.CORRECT, Action.VOID)]
    yield blocks.heading(_("Later changes, and corrections of what it rests on"), 2)
    if changed:
        yield event_table(tx, sorted(changed, key=lambda event: event.entry.number), len(changed))
    else:
        yield blocks.paragraph(_("None."))

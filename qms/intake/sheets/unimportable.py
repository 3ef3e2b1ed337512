"""Removes what a file may not import: signatures, decisions, attachments, and references to them."""

from collections.abc import Iterable
from typing import Any

from qms.core.text import _, abbreviated_list
from qms.gate.records.nonconformities import Hold
from qms.intake.limits import CUT_SHORT
from qms.intake.sheets.tables import Table
from qms.storage.attachments import Attachment
from qms.storage.batch import read_draft
from qms.storage.fields import Spec
from qms.storage.kinds import Kind, kind_of, kinds
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import Draft
from qms.storage.settings import AdoptedRulebook, Settings

Absent = set[tuple[str, str]]


def drop_unimportable(tx: ReadTransaction, tables: list[Table]) -> None:
    absent: Absent = set()
    order = list(kinds().values())
    for table, kind in sorted(((t, t.kind) for t in tables if t.kind), key=lambda pair: order.index(pair[1])):
        if not kind.writers:
            absent |= {(kind.name, key) for key in _unknown_keys(tx, kind, table.drafts)}
        if kind.model is Hold:
            _name_lost_holds(table, absent)
        if table.passed_over:
            table.drafts = []
            continue
        absent |= _absent_files(tx, kind, table.drafts)
        _drop_references(tx, table, kind, absent)
        if kind.model is AdoptedRulebook:
            _drop_standard_rulebooks(tx, table, alone=len(tables) == 1)
        if kind.model is Settings and len(tables) > 1:
            _keep_settings(tx, table)
        _drop_cut_texts(table, kind)


def _unknown_keys(tx: ReadTransaction, kind: Kind, drafts: list[Draft]) -> Iterable[str]:
    """Return the keys that this yard lacks, or uses for different records: another yard's NC-0003 is not ours."""
    rows = [read_draft(draft, tx.calendar, entered=False)[0] for draft in drafts]
    theirs = {kind.key_of(row): row for row in rows if kind.keys[0] in row}
    ours = tx.by_key(kind.model, theirs)
    dated = [name for name in kind.required if kind.specs[name].value.widget in ("day", "moment")]
    return [k for k, row in theirs.items() if k not in ours or any(getattr(ours[k], n) != row.get(n) for n in dated)]


def _name_lost_holds(table: Table, absent: Absent) -> None:
    """Warn about holds that are not imported, since their hulls might look ready.

    Judging does not recreate a hold from a nonconformity that was raised by hand, or from a sampled lot.
    """
    active = [draft.cells for draft in table.drafts if "lifted_at" not in draft.cells]
    lost = [cells.get("hull", "") for cells in active if ("nonconformities", cells.get("nonconformity")) in absent]
    if lost:
        message = _(
            "These hulls are held in the file's yard. Here only a failure in the imported records holds them, "
            "so look at each before its release: {hulls}",
            hulls=abbreviated_list(dict.fromkeys(lost), 200),
        )
        table.note(message, serious=True)


def _named(spec: Spec, cell: Any) -> list[str]:
    return [part.strip() for part in str(cell).split(";")] if spec.value.widget == "many" else [str(cell)]


def _absent_files(tx: ReadTransaction, kind: Kind, drafts: list[Draft]) -> Absent:
    name = kind_of(Attachment).name
    specs = [spec for spec in kind.references if spec.refers == name]
    named = {key for spec in specs for d in drafts if spec.name in d.cells for key in _named(spec, d.cells[spec.name])}
    return {(name, key) for key in named - tx.by_key(Attachment, named).keys()}


def _drop_references(tx: ReadTransaction, table: Table, kind: Kind, absent: Absent) -> None:
    for spec in kind.references:
        gone = {key for name, key in absent if name == spec.refers}
        hit = (
            [d for d in table.drafts if spec.name in d.cells and gone & set(_named(spec, d.cells[spec.name]))]
            if gone
            else []
        )
        if not hit:
            continue
        values = {"count": len(hit), "field": spec.name, "kind": kinds()[spec.refers].plural}
        places = {draft.location for draft in hit}
        if spec.required:
            absent |= {
                (kind.name, kind.key_of({**d.cells, **read_draft(d, tx.calendar, entered=False)[0]})) for d in hit
            }
            table.drafts = [draft for draft in table.drafts if draft.location not in places]
            message = _("Rows passed over: {count}. Their {field} is not among this yard's records ({kind})", **values)
        else:
            table.drafts = [
                _without(draft, [spec.name]) if draft.location in places else draft for draft in table.drafts
            ]
            message = _(
                "The column {field} was passed over where this yard lacks what it names ({kind}). Rows: {count}",
                **values,
            )
        table.note(message, serious=True)


def _without(draft: Draft, names: list[str]) -> Draft:
    return draft._replace(cells={name: cell for name, cell in draft.cells.items() if name not in names})


def _drop_standard_rulebooks(tx: ReadTransaction, table: Table, alone: bool) -> None:
    ours = {key for key, row in tx.every(AdoptedRulebook).items() if row.adopted_on is None}
    standard = [
        draft
        for draft in table.drafts
        if "adopted_on" not in draft.cells and (not alone or draft.cells.get("rulebook") in ours)
    ]
    if standard:
        table.drafts = [draft for draft in table.drafts if draft not in standard]
        names = abbreviated_list(draft.cells.get("rulebook", "") for draft in standard)
        table.note(_("Rulebooks that come with Hullbook were passed over: {names}", names=names))


def _keep_settings(tx: ReadTransaction, table: Table) -> None:
    """Keep this yard's settings, such as its name and time zone, unless the import gives a reason to change them."""
    ours = kind_of(Settings).flatten(tx.settings)
    for position, draft in enumerate(table.drafts):
        theirs = read_draft(draft, tx.calendar, entered=True)[0]
        if not draft.reason and (
            differing := [name for name, value in theirs.items() if ours.get(name, value) != value]
        ):
            table.drafts[position] = _without(draft, differing)
            table.note(
                _(
                    "This yard keeps its own settings where the file's differ: {names}",
                    names=abbreviated_list(differing),
                )
            )
            if "timezone" in differing:
                message = _(
                    "The file's times are those of {theirs}, but are read as {ours}",
                    theirs=theirs["timezone"],
                    ours=ours["timezone"],
                )
                table.note(message, serious=True)


def _drop_cut_texts(table: Table, kind: Kind) -> None:
    for name in (name for name, spec in kind.specs.items() if spec.value.widget in ("prose", "data")):
        for position, draft in enumerate(table.drafts):
            if draft.cells.get(name, "").endswith(CUT_SHORT):
                table.drafts[position] = _without(draft, [name])
                table.note(
                    _("A text in {field} was too long for a workbook, and was passed over", field=name), serious=True
                )

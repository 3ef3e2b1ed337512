"""The whole yard as a workbook, and a template for each kind. `import` reads both."""

from collections.abc import Iterable, Iterator, Sequence

from qms.core.codes import natural
from qms.core.roles import Actor
from qms.core.text import Text, _, in_english, joined
from qms.intake.sheets.headings import understand
from qms.intake.sheets.importing import READ_ME
from qms.intake.sheets.units import is_same
from qms.reports.exports import table_rows
from qms.storage.fields import Spec
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction
from qms.storage.values import Choice, Many

Sheets = Iterator[tuple[str, Iterable[Sequence[str]]]]
_HOW = {
    "number": _("A number"),
    "day": _("A date, such as 2026-03-04"),
    "moment": _("A date and time, such as 2026-03-04 14:05"),
    "flag": _("yes or no"),
}


def yard_sheets(tx: ReadTransaction, actor: Actor) -> Sheets:
    """A sheet for each kind that has records and that the actor may read."""
    counts = {kind: tx.count(kind.model) for kind in kinds().values() if actor.may(kind.readers)}
    held = sorted((kind for kind, count in counts.items() if count), key=lambda kind: (not kind.writers, kind.name))
    about: list[Sequence[object]] = [
        [_("Sheet"), _("What it holds"), _("Records"), _("Imports again")],
        *([k.name, k.plural, counts[k], _("yes") if k.writers else _("no, for reading only")] for k in held),
        [],
        [_("{yard}. Times are those of {zone}.", yard=tx.settings.name, zone=tx.settings.timezone)],
        [_("This workbook holds no history and no files. To move a whole yard, use a backup.")],
    ]
    yield READ_ME, _in_english(about)
    for kind in held:
        yield kind.name, table_rows(tx, kind)


def template_sheets(tx: ReadTransaction, kind: Kind) -> Sheets:
    columns = {column: spec for column, spec in columns_to_enter(tx, kind).items() if spec.refers != "attachments"}
    headings = [heading_for(kind, column, spec) for column, spec in columns.items()]
    yield kind.name, [headings]
    about: list[Sequence[object]] = [[_("Column in the other sheet"), _("Needed"), _("What to write in it"), _("Help")]]
    for heading, spec in zip(headings, columns.values(), strict=True):
        about.append([heading, _("yes") if spec.required else "", _how(spec), spec.help or ""])
    yield READ_ME, _in_english(about)


def columns_to_enter(tx: ReadTransaction, kind: Kind) -> dict[str, Spec]:
    """Return a template's columns. A numbered family gets member 2, and any other gets the members that have limits."""
    columns: dict[str, Spec] = {}
    for name, spec in kind.specs.items():
        if spec.family:
            members = ["2"] if spec.numbered else sorted(_members(tx, spec.family), key=natural) or ["1"]
            columns |= {spec.family.format(member): spec for member in members}
        elif not spec.managed:
            columns[name] = spec
    return columns


def heading_for(kind: Kind, column: str, spec: Spec) -> str:
    """Return the field's label if an import would map it back to this column, and otherwise the column's name."""
    label = spec.label_of(column).english + (f" ({spec.unit})" if spec.unit else "")
    reading = understand(kind, label)
    return (
        label
        if reading and reading.column == column and (not reading.unit or is_same(reading.unit, spec.unit))
        else column
    )


def _members(tx: ReadTransaction, family: str) -> set[str]:
    specs = [(kind, spec) for kind in kinds().values() if kind.sets_limits for spec in kind.families]
    return {
        member
        for kind, spec in specs
        if spec.family == family
        for row in tx.every(kind.model).values()
        for member in getattr(row, spec.name) or ()
    }


def _how(spec: Spec) -> Text:
    item = spec.value.item if isinstance(spec.value, Many) else spec.value
    if isinstance(item, Choice):
        how = _("One of: {options}", options=joined(item.options))
    elif spec.refers:
        how = _("A code from: {kind}", kind=kinds()[spec.refers].plural)
    else:
        how = _HOW.get(item.widget, _("Text"))
    return _("{how}. Separate several with semicolons", how=how) if item is not spec.value else how


@in_english
def _in_english(rows: list[Sequence[object]]) -> list[list[str]]:
    return [[str(cell) for cell in row] for row in rows]

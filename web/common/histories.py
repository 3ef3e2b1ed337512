"""Describes a ledger entry's changes for users, leaving out internal fields."""

from collections.abc import Iterator

from qms.core.text import _
from qms.ledger.entries import Action
from qms.storage.attachments import Attachment, name_of
from qms.storage.fields import Spec
from qms.storage.history import Difference, Event
from qms.storage.values import Choice, Many
from web.common.context import reading

ACTIONS = {
    Action.ADD: _("Added"),
    Action.FILL: _("Blanks filled"),
    Action.CORRECT: _("Corrected"),
    Action.VOID: _("Voided"),
}
_INTERNAL = ("subject_kind", "cause")


def is_internal(spec: Spec) -> bool:
    return spec.name in _INTERNAL or (spec.managed and spec.value.widget == "data")


def changes(event: Event) -> Iterator[Difference]:
    specs = {spec.label.english: spec for spec in event.kind.specs.values()}
    record = event.kind.name, event.entry.key
    for change in event.differences:
        if (spec := specs.get(change.label.english)) is None:
            yield change
        elif not is_internal(spec):
            yield change._replace(old=_worded(change.old, spec, record), new=_worded(change.new, spec, record))


def _worded(cell: str | None, spec: Spec, record: tuple[str, str]) -> str | None:
    if not cell:
        return cell
    held = spec.value.item if isinstance(spec.value, Many) else spec.value
    items = [item.strip() for item in cell.split(";")]
    names: dict[str, object]
    if spec.refers == "attachments":
        names = {
            file.key: name_of(reading(), file.key, record) for file in reading().where_in(Attachment, "key", items)
        }
    elif isinstance(held, Choice):
        names = {str(option): label for option, label in held.options.items()}
    elif held.widget == "flag":
        names = {"yes": _("Yes"), "no": _("No")}
    else:
        return cell
    return ", ".join(str(names.get(item, item)) for item in items)

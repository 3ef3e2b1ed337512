"""Formats records and checks for printed documents."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any

from qms.core.checks import FAIL, MISSING, PASS, Check
from qms.core.text import _
from qms.gate.judging import subject_label
from qms.ledger.entries import Action
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.storage.attachments import name_of
from qms.storage.fields import Spec
from qms.storage.history import Event
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction
from qms.storage.values import Choice, Many

WORST_FIRST: dict[str | None, int] = {FAIL: 0, MISSING: 1, PASS: 2, None: 2}
ACTION_NAMES = {
    Action.ADD: _("Added"),
    Action.FILL: _("Blanks filled"),
    Action.CORRECT: _("Corrected"),
    Action.VOID: _("Voided"),
}
# Name endings of the flags for which "no" is a failure.
_RESULTS = ("_ok", "passed", "tight", "effective", "accepted", "sound")


def when(tx: ReadTransaction, moment: datetime | None) -> str | None:
    return moment.astimezone(tx.calendar.zone).strftime("%Y-%m-%d %H:%M") if moment else None


def subject_name(kind_name: str, key: str) -> str:
    return f"{subject_label(kind_name)} {kinds()[kind_name].caption(key)}"


def written(tx: ReadTransaction, spec: Spec, value: Any, record: tuple[str, str] | None = None) -> str:
    held = spec.value.item if isinstance(spec.value, Many) else spec.value
    if value is None:
        return ""
    if isinstance(spec.value, Many) and isinstance(value, list):
        return ", ".join(written(tx, spec, item, record) for item in value)
    if spec.refers == "attachments":
        return name_of(tx, value, record)
    if isinstance(held, Choice):
        return str(held.options.get(value, value))
    if isinstance(value, bool):
        return str(_("Yes") if value else _("No"))
    return (when(tx, value) or "") if isinstance(value, datetime) else held.write(value, tx.calendar.zone)


def _bad(spec: Spec, value: Any) -> bool:
    return value is False and spec.name.endswith(_RESULTS)


def _value(tx: ReadTransaction, spec: Spec, value: Any, record: tuple[str, str], unit: str = "") -> str | Block:
    return blocks.toned(FAIL if _bad(spec, value) else None, f"{written(tx, spec, value, record)} {unit}".strip())


def record_facts(tx: ReadTransaction, kind: Kind, row: Any) -> Block:
    """Show every field that has a value, except Hullbook's internal fields."""
    return blocks.facts(
        (spec.label_of(column), _value(tx, spec, value, (kind.name, row.key), spec.unit))
        for column, value in kind.flatten(row).items()
        if (spec := kind.spec_for(column)) and not _is_internal(spec)
    )


def _is_internal(spec: Spec) -> bool:
    if spec.name == "subject_kind" or spec.refers == "signed-checks":
        return True
    return spec.managed and spec.value.widget in ("data", "prose")


def record_table(
    tx: ReadTransaction,
    kind: Kind,
    rows: Sequence[Any],
    fields: Sequence[str] = (),
    verdict_of: Callable[[Any], str | None] = lambda _row: None,
    most: int = 2000,
) -> Block:
    """The kind's listed fields, or `fields`. Records that are judged get their verdict, and the worst come first."""
    specs = [kind.specs[name] for name in fields or kind.listed or kind.keys]
    specs = [spec for spec in specs if len(specs) <= 6 or any(getattr(row, spec.name) is not None for row in rows)]
    rows = sorted(rows, key=lambda row: not any(_bad(spec, getattr(row, spec.name)) for spec in specs))
    judged = sorted(((verdict_of(row), row) for row in rows), key=lambda pair: WORST_FIRST[pair[0]])
    header: list[object] = [f"{spec.label} ({spec.unit})" if spec.unit else spec.label for spec in specs]
    cells = [
        [_value(tx, spec, getattr(row, spec.name), (kind.name, row.key)) for spec in specs]
        for _verdict, row in judged[:most]
    ]
    if any(verdict for verdict, _row in judged):
        header.append(_("Verdict"))
        for line, (verdict, _row) in zip(cells, judged, strict=False):
            line.append(blocks.verdict(verdict) if verdict else "")
    return blocks.table(header, [*cells, *([] for _row in judged[most:])], most)


def evidence(check: Check) -> str:
    return "\n".join(str(part.sentence) for part in check.parts)


def check_table(checks: Iterable[Check]) -> Block:
    ordered = sorted(checks, key=lambda check: WORST_FIRST[check.verdict])
    return blocks.table(
        [_("Verdict"), _("Rule"), _("Clause"), _("Evidence")],
        ([blocks.verdict(check.verdict), check.rule.title, check.rule.clause, evidence(check)] for check in ordered),
    )


def changes(event: Event, longest: int | None = 200) -> str:
    def side(text: str | None, unit: str) -> str:
        cut = "…" if text and longest and len(text) > longest else ""
        return f"{text[:longest]}{cut} {unit}".strip() if text else "–"

    if event.entry.action == Action.VOID:
        return "; ".join(f"{each.label} {side(each.old, each.unit)}" for each in event.differences)
    return "\n".join(
        f"{each.label}: {side(each.old, each.unit)} → {side(each.new, each.unit)}" for each in event.differences
    )


def record_name(event: Event) -> str:
    return f"{event.kind.singular} {event.kind.caption(event.entry.key)}"


def event_table(tx: ReadTransaction, events: Iterable[Event], most: int = 2000) -> Block:
    return blocks.table(
        [_("Entry"), _("When and by whom"), _("Record"), _("Change"), _("Reason")],
        (
            [
                event.entry.number,
                f"{when(tx, event.at)}\n{event.entry.who}",
                f"{ACTION_NAMES[Action(event.entry.action)]}: {record_name(event)}",
                changes(event),
                event.entry.reason,
            ]
            for event in events
        ),
        most,
    )

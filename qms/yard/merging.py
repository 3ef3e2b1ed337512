"""Reads a draft, and lays it over the record that it may already be."""

from datetime import tzinfo
from typing import Any

from qms.errors import Problem, Refused
from qms.records.values import Calendar, Invalid, Prose
from qms.text import _
from qms.yard.changes import Draft


def read_draft(
    draft: Draft, calendar: Calendar, entered: bool, known: dict[tuple[str, Any], Any] | None = None
) -> tuple[dict[str, Any], list[Problem]]:
    """The draft's values by column, blanks left out, and a problem for each that cannot be true.

    `known` remembers the cells of the kind's earlier drafts, which the caller keeps alive. A file repeats most of them.
    """
    kind, flat, problems, known = draft.kind, {}, [], {} if known is None else known
    for column, raw in (dict.fromkeys(draft.erase) | dict(draft.cells) if draft.erase else draft.cells).items():
        # 1.0 and 1 are equal but are stored differently, so anything but text is known by its identity.
        cell = column, raw if type(raw) is str else id(raw)
        if cell in known:
            flat[column] = known[cell]
            continue
        spec = kind.spec_for(column)
        if spec is None or (entered and spec.managed):
            problems.append(Problem(_("{kind} have no such field to enter", kind=kind.plural), column, draft.place))
        elif raw is not None and raw != "":
            try:
                if (value := spec.value.read(raw, calendar)) is not None:
                    flat[column] = known[cell] = value
            except Invalid as error:
                problems.append(Problem(error.message, column, draft.place))
    return flat, problems


def lacking(draft: Draft, flat: dict[str, Any], names: list[str], reported: list[Problem]) -> list[Problem]:
    """A problem for each required field among `names` that is blank and has none yet."""
    specs = draft.kind.specs
    return [
        Problem(_("{label} is needed", label=specs[name].label), name, draft.place)
        for name in names
        if name not in flat and specs[name].required and not any(problem.column == name for problem in reported)
    ]


def overlay(draft: Draft, flat: dict[str, Any], old: Any, zone: tzinfo) -> tuple[dict[str, Any], bool, list[Problem]]:
    """The record's values with the draft's on top, whether any stored value changes, and what forbids that."""
    kind = draft.kind
    stored = kind.flatten(old)
    merged = flat | {column: value for column, value in stored.items() if flat.get(column, value) == value}
    for column in draft.erase:
        merged.pop(column, None)
    altered = [column for column, value in stored.items() if merged.get(column) != value]
    name = kind.caption(old.key)
    problems = []
    if draft.new and merged != stored:
        said = _("{name} is already on record. Check the number: nothing was renumbered or overwritten", name=name)
        problems.append(Problem(said, kind.keys[0], draft.place))
    elif altered and draft.seen not in (None, old.entry):
        said = _("Someone else changed {name} in the meantime. Look at it again before you correct it", name=name)
        problems.append(Problem(said, "", draft.place))
    elif altered and not draft.reason.strip():
        cells = kind.cells(old, zone)
        for column in altered:
            said = _("{name} has {value} on record. Changing it needs a reason", name=name, value=cells[column][:80])
            problems.append(Problem(said, column, draft.place))
    return merged, bool(altered), problems


def read_reason(typed: str, calendar: Calendar) -> str:
    try:
        return Prose(2000).read(typed, calendar) or ""
    except Invalid as error:
        raise Refused(error.message, "reason") from None

"""Lays out a kind's fields as the controls of a form."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import zip_longest

from qms.core.codes import natural
from qms.core.errors import Problem
from qms.core.standards import MEANINGS, OWN, STANDARDS, Standards
from qms.core.text import Text, _
from qms.register.standards import situation
from qms.rows import table_of
from qms.storage.attachments import Attachment, name_of
from qms.storage.derived import HullState
from qms.storage.fields import Spec
from qms.storage.kinds import Kind, kinds
from qms.storage.references import model_behind
from qms.storage.values import Choice, Many
from web.common.context import reading
from web.common.forms import Form

MOST_OPTIONS = 200
_MOST_BOXES = 24


@dataclass
class Control:
    name: str
    label: Text
    widget: str
    unit: str = ""
    required: bool = False
    help: Text | None = None
    options: list[tuple[str, object]] = field(default_factory=list)
    several: bool = False
    meanings: Mapping[str, Text] = field(default_factory=dict)
    """What each option means, in plain words."""
    signed: bool = False
    """Negative numbers are normal here, so the keypad must have a minus sign."""


@dataclass
class Section:
    title: Text | None
    controls: list[Control] = field(default_factory=list)
    folded: bool = False


def known_keys(kind_name: str) -> list[str]:
    """Return a kind's latest keys. A result longer than `MOST_OPTIONS` means that the list is incomplete."""
    table = table_of(model_behind(kind_name))
    newest = table.c.built_at if model_behind(kind_name) is HullState else table.c.entry
    return reading().scalars(
        table.select().with_only_columns(table.c.key).order_by(newest.desc()).limit(MOST_OPTIONS + 1)
    )


def control(spec: Spec, form: Form, column: str = "") -> Control:
    column = column or spec.name
    several = isinstance(spec.value, Many)
    held = spec.value.item if isinstance(spec.value, Many) else spec.value
    made = Control(column, spec.label_of(column), held.widget, spec.unit, spec.required, spec.help, several=several)
    made.signed = getattr(held, "low", 0) is None
    if isinstance(held, Choice):
        made.options = [(str(option), label) for option, label in held.options.items()]
        made.meanings = MEANINGS if held.options is STANDARDS else {}
    elif spec.refers == "attachments":
        digests = [digest.strip() for value in form.values.getlist(column) for digest in value.split(";")]
        made.options = [
            (file.key, name_of(reading(), file.key, form.record))
            for file in reading().where_in(Attachment, "key", digests)
        ]
    elif spec.refers:
        keys = known_keys(spec.refers)
        made.options = [(key, kinds()[spec.refers].caption(key)) for key in sorted(keys, key=natural)]
        # Hulls and lots are typed or scanned, however few there are.
        if len(keys) <= (_MOST_BOXES if several else MOST_OPTIONS) and spec.refers not in ("hulls", "lots"):
            made.widget = "choice"
    return made


def tags_of(kind: Kind, form: Form) -> set[str]:
    """Return the `situation` tags for the values in the form so far. They decide which fields apply."""
    values = form.cells(kind)
    if "standards" in kind.specs and "process" in kind.specs:
        # Until standards are chosen for a new type, show only the fields of the yard's own specification.
        stated = [name.strip() for name in values.get("standards", "").split(";") if name.strip()]
        values["standards"] = stated if form.record or Standards(stated).chosen else [OWN, *stated]
    elif "standards" in values:
        del values["standards"]
    return situation(reading(), values | ({"kind": ""} if kind.name == "materials" and "kind" not in values else {}))


def sections(kind: Kind, form: Form, leave_out: Iterable[str] = ()) -> list[Section]:
    """The fields that apply, then those behind “More”. A field that holds a value or a problem always shows."""
    tags, used = tags_of(kind, form), {name for name in kind.specs if form[name] or form.errors(name)}
    leave_out, folded = {*leave_out, *(kind.relevance.left_out(tags) - used)}, kind.relevance.folded(tags) - used
    shown, more = [Section(None)], [Section(None, folded=True)]
    for spec in kind.specs.values():
        if spec.group:
            shown.append(Section(spec.group))
            more.append(Section(spec.group, folded=True))
        if not spec.managed and spec.name not in leave_out:
            section = more[-1] if spec.name in folded else shown[-1]
            section.controls += _family(spec, form) if spec.family else [control(spec, form)]
    return [section for section in shown + more if section.controls]


def _family(spec: Spec, form: Form) -> list[Control]:
    members = sorted((member for column in form.values if (member := spec.member(column))), key=natural)
    if spec.numbered:
        members = [member for member in members if form[spec.family.format(member)]]
        members.append(str(max(map(int, members), default=1) + 1))
    controls = [control(spec, form, spec.family.format(member)) for member in members]
    return controls if spec.numbered else [*controls, Control(spec.name, spec.label, "named", spec.unit)]


def take_named(kind: Kind, form: Form) -> None:
    """Turns each new name and value, such as a measuring point, into a column of its family."""
    for spec in kind.families:
        names, values = form.values.poplist(f"{spec.name}:name"), form.values.poplist(f"{spec.name}:value")
        for name, value in zip_longest(names, values, fillvalue=""):
            if not name.strip() and not value.strip():
                continue
            column = spec.family.format(re.sub(r"[\W_]+", "_", name.lower()).strip("_"))
            if spec.member(column) and value.strip() and not form[column]:
                form.values[column] = value
            else:
                form.values.add(f"{spec.name}:name", name)
                form.values.add(f"{spec.name}:value", value)
                form.problems.append(Problem(_("Each needs a short name of its own and a value"), spec.name))

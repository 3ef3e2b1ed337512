"""How values look on a page, and what every template can call."""

import re
from datetime import datetime
from decimal import Decimal
from typing import Any

from flask import Flask, g, get_template_attribute, url_for
from markupsafe import Markup, escape

from qms.core import roles
from qms.core.text import Text, _, plain
from qms.gate.judging import message_of, subject_label
from qms.register.clock import clock_warning
from qms.register.standards import situation
from qms.storage.attachments import Attachment, name_of
from qms.storage.derived import STATUS_NAMES
from qms.storage.fields import Spec
from qms.storage.kinds import Kind, kinds
from qms.storage.settings import Settings
from qms.storage.values import Choice, Many
from web.common import histories, links, navigation, related, slots
from web.common.context import actor, reading, yard

BLANK = Markup('<span class="blank">–</span>')
_OPTION_HINT = re.compile(r" \([^()]*--(?:kind|dates|decimal|durations|encoding)\b[^()]*\)")


def when(moment: datetime) -> str:
    return moment.astimezone(reading().calendar.zone).strftime("%Y-%m-%d %H:%M")


def link(kind_name: str, key: str) -> Markup:
    return Markup('<a href="{}">{}</a>').format(links.url_to(kind_name, key), kinds()[kind_name].caption(key))


def shown(value: Any, spec: Spec, unit: bool = True, record: tuple[str, str] | None = None) -> Markup:
    """One value of a field, linked where it names a record. `record` is the kind and key of the row that holds it."""
    if value is None:
        return BLANK
    held = spec.value.item if isinstance(spec.value, Many) else spec.value
    if isinstance(spec.value, Many) and isinstance(value, list):
        return Markup(", ").join(shown(item, spec, record=record) for item in value)
    if spec.refers == "attachments":
        name = name_of(reading(), value, record)
        own: dict[str, Any] = (
            {"kind": record[0], "key": record[1]} if record and name != name_of(reading(), value) else {}
        )
        return Markup('<a href="{}">{}</a>').format(url_for("files.download", digest=value, **own), name)
    if spec.refers:
        return link(spec.refers, value)
    if isinstance(held, Choice):
        return escape(held.options.get(value, value))
    if isinstance(value, bool):
        return escape(_("Yes") if value else _("No"))
    text = when(value) if isinstance(value, datetime) else held.write(value, reading().calendar.zone)
    if held.widget in ("prose", "data"):
        return Markup('<span class="prose">{}</span>').format(text)
    return escape(f"{text}\N{NO-BREAK SPACE}{spec.unit}" if unit and spec.unit else text)


def facts(kind: Kind, row: Any) -> list[tuple[Any, Markup]]:
    """The label and value of each field that is filled, and that says something to a person."""
    found = []
    for column, value in kind.flatten(row).items():
        spec = kind.spec_for(column)
        if spec is None or histories.is_internal(spec) or (kind.model is Settings and spec.key):
            continue
        if column == "subject" and (name := getattr(row, "subject_kind", None)) in kinds():
            found.append((_("Subject"), Markup("{} {}").format(str(subject_label(name)), link(name, value))))
        elif not (spec.managed and spec.value.widget == "prose"):
            found.append((spec.label_of(column), shown(value, spec, record=(kind.name, row.key))))
    return found


def record_name(kind: Kind, key: str, row: Any = None) -> str:
    if kind.model is Settings:
        return str(kind.singular)
    if row is None:
        return f"{kind.singular} {kind.caption(key)}"
    if kind.model is Attachment:
        return f"{kind.singular} {row.name}"
    named = (_key_part(getattr(row, name), kind.specs[name]) for name in kind.keys if getattr(row, name) is not None)
    return f"{kind.singular} {' · '.join(named)}"


def _key_part(value: Any, spec: Spec) -> str:
    if isinstance(spec.value, Choice):
        return str(spec.value.options.get(value, value))
    return when(value) if isinstance(value, datetime) else str(value)


def without_options(message: object) -> str:
    """A message of the importer, without its hint at the command's option. The page has a control for each."""
    return _OPTION_HINT.sub("", str(message))


def url_to_add(kind_name: str, **known: Any) -> str:
    if endpoint := slots.entry_endpoint(kind_name):
        return url_for(endpoint, **known)
    return url_for("editing.new", kind_name=kind_name, **known)


def button(url: str, text: Text, *, quiet: bool = True) -> str:
    """For a panel that is only a button."""
    return str(get_template_attribute("macros/parts.html", "button")(url, text, quiet))


def may(who: roles.Roles) -> bool:
    return "actor" in g and actor().may(who)


def install(app: Flask) -> None:
    app.jinja_env.add_extension("jinja2.ext.do")
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.finalize = lambda value: plain(value) if isinstance(value, Decimal) else value
    app.jinja_env.filters.update(
        when=when, shown=shown, message=message_of, changes=histories.changes, without_options=without_options
    )
    app.jinja_env.globals.update(
        LEDGER_ACTIONS=histories.ACTIONS,
        STATUS_NAMES=STATUS_NAMES,
        addable=related.addable,
        applies=lambda *tags, **named: not situation(reading(), named).isdisjoint(tags),
        clock_complaint=lambda: clock_warning(reading()),
        facts=facts,
        here=links.here,
        kinds=kinds,
        link=link,
        may=may,
        may_open=slots.may_open,
        menu=navigation.menu,
        record_name=record_name,
        server_time=lambda: yard().clock(),
        panels=slots.panels,
        roles=roles,
        subject_label=subject_label,
        this_page=links.this_page,
        url_to=links.url_to,
        url_to_add=url_to_add,
        url_to_log=navigation.url_to_log,
        yard_name=lambda: reading().settings.name,
    )

"""The choices on an import's preview, and how it shows what was understood."""

from collections.abc import Iterator

from werkzeug.datastructures import MultiDict

from qms.core.text import Text, _
from qms.intake.records import LEFT_OUT
from qms.intake.sheets.headings import stem_of
from qms.intake.sheets.options import PASS_OVER, Options
from qms.intake.sheets.tables import Heading, Table
from qms.reports.yard_workbook import columns_to_enter
from qms.storage.kinds import Kind, kinds
from qms.storage.row_changes import Draft
from qms.storage.settings import DATE_ORDERS, DECIMAL_MARKS
from qms.storage.values import Invalid
from web.common.context import actor, reading

CONVENTIONS: dict[str, tuple[Text, dict[str, Text]]] = {
    "date_order": (_("Dates"), DATE_ORDERS | {"year-first": _("Year first: 26/03/04 is 4 March")}),
    "decimal_mark": (_("Decimal mark"), DECIMAL_MARKS),
    "durations": (_("Durations"), {"mm:ss": _("Minutes and seconds"), "h:mm": _("Hours and minutes")}),
    "encoding": (
        _("Encoding"),
        {
            "cp1252": _("Western European"),
            "cp1250": _("Central European"),
            "cp1257": _("Baltic"),
            "cp1251": _("Cyrillic"),
            "cp1253": _("Greek"),
            "cp1254": _("Turkish"),
            "cp874": _("Thai"),
            "cp932": _("Japanese"),
            "gb18030": _("Chinese"),
            "mac_roman": _("Old Mac"),
        },
    ),
}


def writable_kinds() -> list[Kind]:
    return sorted((kind for kind in kinds().values() if actor().may(kind.writers)), key=lambda kind: str(kind.plural))


def chosen(heading: Heading) -> str:
    return heading.reading.column if heading.reading else LEFT_OUT if heading.matched else ""


def options_from(form: "MultiDict[str, str]", before: Options) -> Options:
    """Read the options from the form. An unchanged choice is sent blank, so automatic matches are not remembered."""
    named, matches = dict(before.kinds), dict(before.matches)
    for name, choice in form.items(multi=True):
        control, _colon, about = name.partition(":")
        if control == "kind" and (choice == PASS_OVER or choice in kinds()):
            named[about] = choice
        elif control == "column" and choice:
            kind, _colon, heading = about.partition(":")
            matches[kind, heading] = choice
    stated = {name: form[name] for name, (_label, choices) in CONVENTIONS.items() if form.get(name) in choices}
    return Options(before.kind, form.get("reason", "").strip(), kinds=named, matches=matches, **stated)


def field_choices(table: Table, kind: Kind, heading: Heading) -> Iterator[tuple[str, Text]]:
    columns = list(columns_to_enter(reading(), kind))
    columns += [each.reading.column for each in table.headings if each.reading]
    if heading.unmatched:
        columns += [spec.family.format(stem_of(heading.text)) for spec in kind.families]
    for column in dict.fromkeys(columns):
        if spec := kind.spec_for(column):
            label = spec.label_of(column)
            yield column, Text("{label} ({unit})", label=label, unit=spec.unit) if spec.unit else label


def understood(draft: Draft, column: str) -> str:
    """Format a value as it would be stored. The month is named, so that the user notices a swapped day and month."""
    spec, calendar = draft.kind.spec_for(column), reading().calendar
    try:
        value = spec.value.read(draft.cells[column], calendar) if spec and column in draft.cells else None
    except Invalid:
        return "?"
    if spec is None or value is None:
        return ""
    if spec.value.widget == "moment":
        return f"{value.astimezone(calendar.zone):%d %b %Y %H:%M}"
    return f"{value:%d %b %Y}" if spec.value.widget == "day" else spec.value.write(value, calendar.zone)[:60]

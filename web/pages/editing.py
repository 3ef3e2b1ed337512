"""Adding, correcting and voiding any kind of record, from its declaration."""

from typing import Any

from flask import Blueprint, flash, request, url_for
from flask.typing import ResponseReturnValue

from qms.records.kinds import Kind, kind_named
from qms.records.roles import EVERYONE, QA
from qms.text import _
from qms.yard.book import Book
from qms.yard.changes import Draft
from web.access import allow
from web.context import actor, reading
from web.controls import sections, take_named
from web.forms import Form
from web.links import local_path

pages = Blueprint("editing", __name__)


def _writable(kind_name: str) -> Kind:
    kind = kind_named(kind_name)
    actor().require(kind.writers)
    return kind


def _afterwards(kind: Kind, row: Any) -> str:
    if kind.keys == ["hull"]:
        usual = url_for("hulls.show", key=row.key)
    else:
        usual = url_for("records.show", kind_name=kind.name, key=row.key)
    return local_path(request.args.get("next"), usual)


def _copied(kind: Kind) -> dict[str, str]:
    """The limits of the record that a new version starts from. Measured values are never copied."""
    original = reading().get(kind.model, request.args.get("like")) if kind.sets_limits else None
    cells = kind.cells(original, reading().calendar.zone) if original else {}
    return {column: cell for column, cell in cells.items() if column not in (*kind.keys, "valid_from")}


@pages.route("/new/records/<kind_name>", methods=["GET", "POST"])
@allow(EVERYONE)
def new(kind_name: str) -> ResponseReturnValue:
    kind = _writable(kind_name)
    form = Form(_copied(kind) | request.args.to_dict())
    take_named(kind, form)

    def save(book: Book) -> str:
        (key,) = book.enter([Draft(kind, form.cells(kind), new=True)]).keys
        return _afterwards(kind, book.need(kind.model, key))

    if done := form.submit(save):
        flash(str(_("{kind} saved.", kind=kind.singular)))
    laid_out = [] if done else sections(kind, form, kind.keys if kind.numbered else ())
    return done or form.page("records/form.html", kind=kind, row=None, sections=laid_out)


@pages.route("/records/<kind_name>/<code:key>/edit", methods=["GET", "POST"])
@allow(EVERYONE)
def edit(kind_name: str, key: str) -> ResponseReturnValue:
    kind = _writable(kind_name)
    row = reading().need(kind.model, key)
    stored = kind.cells(row, reading().calendar.zone)
    form = Form(stored | {"seen": row.entry})
    take_named(kind, form)

    def save(book: Book) -> str:
        cells = form.cells(kind) | {name: getattr(row, name) for name in kind.keys}
        seen, erase = form.values.get("seen", type=int), form.values.getlist("erase")
        book.enter([Draft(kind, cells, reason=form["reason"], erase=erase, seen=seen)])
        return _afterwards(kind, row)

    if done := form.submit(save):
        flash(str(_("{kind} saved.", kind=kind.singular)))
        return done
    erasable = [
        (column, spec.label_of(column))
        for column in stored
        if (spec := kind.spec_for(column)) and not (spec.required or spec.key or spec.managed)
    ]
    return form.page(
        "records/form.html", kind=kind, row=row, sections=sections(kind, form, kind.keys), erasable=erasable
    )


@pages.route("/records/<kind_name>/<code:key>/void", methods=["GET", "POST"])
@allow(QA)
def void(kind_name: str, key: str) -> ResponseReturnValue:
    kind, form = _writable(kind_name), Form()

    def save(book: Book) -> str:
        book.void(kind.model, [key], form["reason"])
        return url_for("records.show", kind_name=kind.name, key=key)

    return form.submit(save, confirm=True) or form.page(
        "records/void.html",
        name=f"{kind.singular} {kind.caption(key)}",
        facts_shown=(kind, reading().need(kind.model, key)),
    )

"""Adding, correcting and voiding any kind of record, from its declaration."""

from textwrap import shorten
from typing import Any

from flask import Blueprint, flash, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.errors import Problem
from qms.core.roles import EVERYONE, QA
from qms.core.standards import BKI, Standards
from qms.core.text import _
from qms.gate.evidence import findings_on
from qms.gate.judging import message_of
from qms.register.hulls import Hull
from qms.register.materials import Lot, Material
from qms.register.types import HullType
from qms.storage.kinds import Kind, kind_named
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction
from web.common.access import allow
from web.common.context import actor, reading
from web.common.controls import sections, take_named
from web.common.first_steps import guided_path
from web.common.forms import Form
from web.common.links import local_path

pages = Blueprint("editing", __name__)

_MOST_SAID = 5


def _writable(kind_name: str) -> Kind:
    kind = kind_named(kind_name)
    actor().require(kind.writers)
    return kind


def _afterwards(kind: Kind, row: Any) -> str:
    if kind.model is Hull and request.endpoint == "editing.new" and request.args.get("then") == "weld":
        usual = url_for("weld_log.new", hull=row.key)
    elif kind.keys == ["hull"]:
        usual = url_for("hulls.show", key=row.key)
    else:
        usual = url_for("records.show", kind_name=kind.name, key=row.key)
    return local_path(request.args.get("next"), usual)


def _copied(kind: Kind) -> dict[str, str]:
    """Return the values of the record that a new version starts from. Only kinds that set limits are copied."""
    original = reading().get(kind.model, request.args.get("like")) if kind.sets_limits else None
    cells = kind.cells(original, reading().calendar.zone) if original else {}
    return {column: cell for column, cell in cells.items() if column not in (*kind.keys, "valid_from")}


def _proposed(kind: Kind) -> dict[str, str]:
    """Return likely initial values for a new record. Measured values are never proposed."""
    today = reading().calendar.today.isoformat()
    proposals = {
        "lots": {"received_on": today},
        "recipes": {"temp_oven_c": ""},
        "type-standards": {"valid_from": today},
    }
    return {} if "like" in request.args else proposals.get(kind.name, {})


def _choose_standards(kind: Kind, form: Form, *, new: bool, scheme: str | None = None) -> None:
    """Require a new hull type to choose its standards. Choosing a certification scheme also adds BKI."""
    if kind.model is not HullType or not form.sent:
        return
    ticked = [name.strip() for value in form.values.getlist("standards") for name in value.split(";") if name.strip()]
    if form["scheme"] not in ("", scheme) and BKI not in ticked:
        ticked.append(BKI)
        form.values.setlist("standards", ticked)
    if new and "refresh" not in form.values and not Standards(ticked).chosen:
        form.problems.append(Problem(_("Choose what this type is built to"), "standards"))


def _say_saved(kind: Kind, form: Form, key: str = "") -> None:
    """Flash that the record is saved.

    Also flash the findings on a lot or a material, which the next page may not show.
    """
    flash(str(_("{kind} saved.", kind=kind.singular)))
    if kind.model in (Lot, Material):
        subject = kind.name, key or " ".join(form[kind.keys[0]].split())
        for finding in findings_on(reading(), [subject]).get(subject, [])[:_MOST_SAID]:
            message = _("{kind} {key}: {finding}", kind=kind.singular, key=subject[1], finding=message_of(finding))
            flash(shorten(str(message), 300, placeholder="…"), finding.verdict)


@pages.route("/new/records/<kind_name>", methods=["GET", "POST"])
@allow(EVERYONE)
def new(kind_name: str) -> ResponseReturnValue:
    kind = _writable(kind_name)
    form = Form(_proposed(kind) | _copied(kind) | request.args.to_dict())
    take_named(kind, form)
    _choose_standards(kind, form, new=True)

    def save(tx: WriteTransaction) -> str:
        (key,) = tx.enter([Draft(kind, form.cells(kind), new=True)]).keys
        return _afterwards(kind, tx.get_or_raise(kind.model, key))

    if done := "refresh" not in form.values and form.submit(save):
        _say_saved(kind, form)
    laid_out = [] if done else sections(kind, form, kind.keys if kind.numbered else ())
    return done or form.page("records/form.html", kind=kind, row=None, sections=laid_out, path=guided_path())


@pages.route("/records/<kind_name>/<code:key>/edit", methods=["GET", "POST"])
@allow(EVERYONE)
def edit(kind_name: str, key: str) -> ResponseReturnValue:
    kind = _writable(kind_name)
    row = reading().get_or_raise(kind.model, key)
    stored = kind.cells(row, reading().calendar.zone)
    form = Form(stored, (kind.name, key))
    take_named(kind, form)
    _choose_standards(kind, form, new=False, scheme=stored.get("scheme"))

    def save(tx: WriteTransaction) -> str:
        cells = form.cells(kind) | {name: getattr(row, name) for name in kind.keys}
        tx.enter([Draft(kind, cells, reason=form["reason"], erase=form.values.getlist("erase"))])
        return _afterwards(kind, row)

    if done := "refresh" not in form.values and form.submit(save):
        _say_saved(kind, form, key)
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
    kind, form = kind_named(kind_name), Form()
    actor().require(kind.voiders if kind.voidable else kind.writers)

    def save(tx: WriteTransaction) -> str:
        tx.void(kind.model, [key], form["reason"])
        return url_for("records.show", kind_name=kind.name, key=key)

    return form.submit(save, confirm=True) or form.page(
        "records/void.html",
        name=f"{kind.singular} {kind.caption(key)}",
        facts_shown=(kind, reading().get_or_raise(kind.model, key)),
    )

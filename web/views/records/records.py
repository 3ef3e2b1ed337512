"""The list and the page of any kind of record, from its declaration."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from flask import Blueprint, Response, redirect, render_template, send_file, url_for
from flask.typing import ResponseReturnValue

from qms.core.checks import Verdict, worst
from qms.core.errors import NotFound
from qms.core.roles import EVERYONE
from qms.core.text import _
from qms.gate.evidence import checks_on, findings_on
from qms.gate.review_reach import waiting_reviews
from qms.register.materials import Lot
from qms.reports.exports import table_rows, write_csv
from qms.storage.codes import resolve_code, space_of
from qms.storage.history import history
from qms.storage.kinds import Kind, kind_named
from qms.storage.settings import THE_YARD, Settings
from qms.subjects.materials.lot_warnings import lot_states
from web.common.access import allow
from web.common.context import actor, reading
from web.common.listing import listing
from web.common.related import related

pages = Blueprint("records", __name__)


def readable(kind_name: str) -> Kind:
    kind = kind_named(kind_name)
    actor().require(kind.readers)
    return kind


def csv_file(rows: Iterable[Sequence[Any]], name: str) -> Response:
    text = io.StringIO()
    write_csv(rows, text)
    # The byte-order mark tells Excel that this is UTF-8.
    content = io.BytesIO(text.getvalue().encode("utf-8-sig"))
    return send_file(content, "text/csv", as_attachment=True, download_name=f"{name}.csv")


@pages.get("/records/<kind_name>")
@allow(EVERYONE)
def index(kind_name: str) -> ResponseReturnValue:
    kind = readable(kind_name)
    if kind_name == "hulls":
        return redirect(url_for("hulls.index"))
    if kind.model is Settings:
        return redirect(url_for(".show", kind_name=kind.name, key=THE_YARD))
    order = f"-{kind.when}" if kind.when else "key"
    found = listing(kind.model, kind.listed_specs, sort=order, when=kind.when, others=kind.references)
    findings = findings_on(reading(), ((kind.name, row.key) for row in found.rows))
    flags = {key: worst(Verdict(finding.verdict) for finding in each) for (_name, key), each in findings.items()}
    states = lot_states(reading(), found.rows) if kind.model is Lot else None
    return render_template("records/list.html", kind=kind, listing=found, flags=flags, states=states)


@pages.get("/export/<kind_name>.csv")
@allow(EVERYONE)
def export(kind_name: str) -> Response:
    kind = readable(kind_name)
    return csv_file(table_rows(reading(), kind), kind.name)


@pages.get("/records/<kind_name>/<code:key>")
@allow(EVERYONE)
def show(kind_name: str, key: str) -> ResponseReturnValue:
    tx, kind = reading(), readable(kind_name)
    if space_of(kind) and (code := resolve_code(tx, space_of(kind) or "", key)) != key:
        return redirect(url_for(".show", kind_name=kind.name, key=code))
    row, events = tx.get(kind.model, key), history(tx, kind.name, [key])
    if not events:
        raise NotFound(_("{kind} “{key}” is not on record", kind=kind.singular, key=key))
    return render_template(
        "records/show.html",
        kind=kind,
        key=key,
        row=row,
        events=events,
        reviews=[each for each in waiting_reviews(tx) if (each.record_kind, each.record) == (kind.name, key)],
        checks=checks_on(tx, [(kind.name, key)]),
        related=related(kind.name, key) if row else [],
    )

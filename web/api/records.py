"""Every kind of record, from its declaration."""

from typing import Any

from flask import Blueprint, Response

from qms.core.errors import NotFound, Problem, Refused
from qms.core.roles import EVERYONE, QA, STAFF
from qms.core.text import _, joined
from qms.gate.reviews import finish_write
from qms.reports import summaries
from qms.storage.batch import read_draft
from qms.storage.codes import resolve_code, space_of
from qms.storage.history import history
from qms.storage.kinds import Kind, kind_named, kinds
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction
from web.api import bodies
from web.api.queries import collection_of, query
from web.api.writes import carry_out, entering
from web.common import wire
from web.common.access import allow
from web.common.context import actor, reading

routes = Blueprint("records", __name__)


def _kind(name: str, *, to_write: bool = False) -> Kind:
    kind = kind_named(name)
    actor().require(kind.writers if to_write else kind.readers)
    return kind


@routes.get("/records/<kind_name>")
@allow(EVERYONE)
def index(kind_name: str) -> Response:
    kind = _kind(kind_name)
    return collection_of(kind).page(lambda row: summaries.record(kind, row))


@routes.get("/records/<kind_name>/<code:key>")
@allow(EVERYONE)
def show(kind_name: str, key: str) -> Response:
    kind = _kind(kind_name)
    query({})
    key = resolve_code(reading(), space, key) if (space := space_of(kind)) else key
    return wire.answer(summaries.record(kind, reading().get_or_raise(kind.model, key)))


@routes.get("/records/<kind_name>/<code:key>/history")
@allow(EVERYONE)
def entries(kind_name: str, key: str) -> Response:
    kind = _kind(kind_name)
    query({})
    if not (events := history(reading(), kind.name, [key])):
        raise NotFound(_("“{key}” is not on record", key=key))
    return wire.answer({"items": [summaries.event(event) for event in reversed(events)], "next": None})


@routes.post("/records/<kind_name>")
@allow(STAFF)
def add(kind_name: str) -> Response:
    kind, data = _kind(kind_name, to_write=True), wire.body()
    items = bodies.several(data) if isinstance(data, list) else [("", data)]
    return carry_out(entering([bodies.draft(kind, item, place, new=True) for place, item in items]))


@routes.patch("/records/<kind_name>/<code:key>")
@allow(STAFF)
def correct(kind_name: str, key: str) -> Response:
    kind = _kind(kind_name, to_write=True)
    sent = bodies.members(wire.body(), {"values": dict, "reason": str, "erase": list, "seen": int})
    draft = bodies.draft(kind, sent.pop("values", {}), **sent)

    def enter(tx: WriteTransaction) -> dict[str, Any]:
        row = tx.get_or_raise(kind.model, key)
        identity = {name: getattr(row, name) for name in kind.keys}
        read = read_draft(draft, tx.calendar, entered=True)[0]
        for name, value in identity.items():
            if name in draft.cells and read.get(name) != value:
                raise Refused(_("What identifies a record cannot be changed. Void it and enter another"), name)
        return entering([draft._replace(cells={**draft.cells, **identity})])(tx)

    return carry_out(enter)


@routes.post("/records/<kind_name>/<code:key>/void")
@allow(QA)
def void(kind_name: str, key: str) -> Response:
    kind = _kind(kind_name)
    actor().require(kind.voiders if kind.voidable else kind.writers)
    reason = bodies.members(wire.body(), {"reason": str}, ("reason",))["reason"]

    def remove(tx: WriteTransaction) -> dict[str, Any]:
        tx.void(kind.model, [key], reason)
        finish_write(tx)
        return {"added": 0, "updated": 0, "unchanged": 0, "voided": 1} | summaries.outcome(tx, [])

    return carry_out(remove, confirm_all=True)


@routes.post("/batch")
@allow(STAFF)
def batch() -> Response:
    items = bodies.members(wire.body(), {"records": list}, ("records",))["records"]
    return carry_out(entering([_any_kind(item, place) for place, item in bodies.several(items)]))


def _any_kind(item: Any, place: str) -> Draft:
    sent = bodies.members(item, {"kind": str, "values": dict, "reason": str}, ("kind", "values"), place)
    if sent["kind"] not in kinds():
        raise Refused([Problem(_("This is not one of: {names}", names=joined(sorted(kinds()))), "kind", place)])
    return bodies.draft(kinds()[sent["kind"]], sent["values"], place, reason=sent.get("reason", ""))

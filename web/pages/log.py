"""The builder's screen: log a moulded hull, and add the values that come later."""

from datetime import date
from typing import Any, NamedTuple

from flask import Blueprint, g, request, url_for
from flask.typing import ResponseReturnValue

from qms.errors import Refused
from qms.records.derived import HullState
from qms.records.designs import ROTOMOULDED, HullType, Mould
from qms.records.hulls import Moulding
from qms.records.kinds import kind_of
from qms.records.roles import STAFF
from qms.records.values import Day, Invalid
from qms.text import _
from qms.yard.book import Book
from qms.yard.changes import Draft
from qms.yard.cutups import count_of
from qms.yard.evidence import findings_of
from qms.yard.holds import active_holds
from qms.yard.proposals import last_lot, next_number, powder_lots, unfinished
from qms.yard.recipes import bands_of, recipe_on
from web.access import allow
from web.context import reading
from web.controls import control
from web.forms import Form
from web.links import local_path
from web.slots import entry_form

pages = Blueprint("log", __name__)
entry_form("mouldings", "log.hull")
KIND = kind_of(Moulding)
_SPARE_CHARGES = 3


class ChargeColumns(NamedTuple):
    number: int
    lot: str
    powder: str


@pages.route("/log", methods=["GET", "POST"])
@allow(STAFF)
def hull() -> ResponseReturnValue:
    book = reading()
    types = book.every(HullType)
    moulds = [m for m in book.every(Mould).values() if types[m.type].process == ROTOMOULDED and not m.retired]
    mould = book.get(Mould, request.args.get("mould")) or (moulds[0] if len(moulds) == 1 else None)
    form = Form(_proposed(mould.key) if mould else None)

    def save(book: Book) -> str:
        if mould is None:
            raise Refused(_("Pick the mould first"))
        cells = form.cells(KIND) | {"mould": mould.key, "moulded_at": form.time_of_work("moulded_at", book)}
        return url_for(".hull", mould=mould.key, saved=book.enter([Draft(KIND, cells, new=True)]).keys[0])

    if "refresh" not in form.values and (done := form.submit(save)):
        return done
    book = reading()
    return form.page(
        "log/hull.html",
        counts=[count_of(book, each.key, each.type) for each in moulds],
        mould=mould,
        saved=_verdict(request.args.get("saved")),
        unfinished=unfinished(book),
        **(_measurements(form, mould.type, _day_typed(form), {}) if mould else {}),
    )


@pages.route("/hulls/<code:key>/finish", methods=["GET", "POST"])
@allow(STAFF)
def finish(key: str) -> ResponseReturnValue:
    record, state, form = reading().need(Moulding, key), reading().need(HullState, key), Form()

    def save(book: Book) -> str:
        book.enter([Draft(KIND, form.cells(KIND) | {"hull": key})])
        return local_path(request.args.get("next"), url_for(".hull", mould=record.mould, saved=key))

    stored = KIND.cells(record, reading().calendar.zone)
    return form.submit(save) or form.page(
        "log/finish.html", hull=state, **_measurements(form, state.type, state.built_on, stored)
    )


def _proposed(mould: str) -> dict[str, str | None]:
    return {"hull": next_number(reading(), mould), "lot": last_lot(reading(), mould), "operator": g.account.name}


def _day_typed(form: Form) -> date:
    calendar = reading().calendar
    try:
        return Day().read(form["moulded_at"], calendar) or calendar.today
    except Invalid:
        return calendar.today


def _measurements(form: Form, hull_type: str, day: date, stored: dict[str, str]) -> dict[str, Any]:
    book = reading()
    recipe = recipe_on(book, hull_type, day)
    filled = [*stored, *(column for column, value in form.values.items() if value)]
    numbers = [int(member) for spec in KIND.families if spec.numbered for c in filled if (member := spec.member(c))]
    used = max(numbers, default=1)
    more = [ChargeColumns(n, f"lot_{n}", f"powder_{n}_kg") for n in range(2, min(used + _SPARE_CHARGES, 99) + 1)]
    return {
        "recipe": recipe,
        "bands": recipe and bands_of(book, recipe, day),
        "day": day,
        "stored": stored,
        "charges": [ChargeColumns(1, "lot", "powder_kg"), *more],
        "charges_used": used,
        "lots": powder_lots(book, day),
        "controls": {
            name: control(spec, form)
            for name, spec in KIND.specs.items()
            if not spec.family and name not in ("lot", "mould")
        },
    }


def _verdict(number: str | None) -> dict[str, Any] | None:
    book = reading()
    state = book.get(HullState, number)
    if state is None:
        return None
    holds = active_holds(book, [state.key]).get(state.key, [])
    return {"hull": state, "findings": findings_of(book, [state.key])[state.key], "holds": holds}

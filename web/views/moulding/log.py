"""The builder's screen: log a moulded hull, and add the values that come later."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from flask import Blueprint, g, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.errors import Refused
from qms.core.roles import STAFF
from qms.core.standards import ROTOMOULDED, Standards
from qms.core.text import Text, _, verbatim
from qms.gate.assessment import HullAssessment, assess_hulls
from qms.gate.trace import lots_of
from qms.register.materials import Lot
from qms.register.numbering import next_number
from qms.register.standards import standards_on
from qms.register.types import HullType, Mould
from qms.storage.batch import read_draft
from qms.storage.derived import Finding, HullState
from qms.storage.kinds import kind_of
from qms.storage.row_changes import Draft
from qms.storage.values import Day, Invalid
from qms.storage.write import WriteTransaction
from qms.subjects.cutups.services import count_of
from qms.subjects.materials.lot_warnings import LotWarning
from qms.subjects.moulding.recipes import Bands, bands_of, recipe_on
from qms.subjects.moulding.records import Moulding
from qms.subjects.moulding.services import last_lot, powder_lots, unfinished
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control
from web.common.forms import Form
from web.common.links import local_path, this_page
from web.common.remedies import Remedies, link_to_add, link_to_complete, link_to_page, remedies_for
from web.common.slots import entry_form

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
    tx = reading()
    types = tx.every(HullType)
    moulds = [m for m in tx.every(Mould).values() if types[m.type].process == ROTOMOULDED and not m.retired]
    mould = tx.get(Mould, request.args.get("mould")) or (moulds[0] if len(moulds) == 1 else None)
    form = Form(_proposed(mould) if mould and request.method == "GET" else None)

    def save(tx: WriteTransaction) -> str:
        if mould is None:
            raise Refused(_("Pick the mould first"))
        cells = form.cells(KIND) | {"mould": mould.key, "moulded_at": form.time_of_work("moulded_at", tx)}
        return url_for(".hull", mould=mould.key, saved=tx.enter([Draft(KIND, cells, new=True)]).keys[0])

    shown = _measurements(form, mould.type, _day_typed(form), {}) if mould else {}
    if "refresh" not in form.values and not shown.get("far") and (done := form.submit(save)):
        return done
    tx = reading()
    return form.page(
        "moulding/log_hull.html",
        counts=[count_of(tx, each.key, each.type) for each in moulds],
        mould=mould,
        saved=_verdict(request.args.get("saved")),
        unfinished=unfinished(tx),
        **shown,
    )


@pages.route("/hulls/<code:key>/finish", methods=["GET", "POST"])
@allow(STAFF)
def finish(key: str) -> ResponseReturnValue:
    record, state, form = reading().get_or_raise(Moulding, key), reading().get_or_raise(HullState, key), Form()

    def save(tx: WriteTransaction) -> str:
        tx.enter([Draft(KIND, form.cells(KIND) | {"hull": key})])
        return local_path(request.args.get("next"), url_for(".hull", mould=record.mould, saved=key))

    stored = KIND.cells(record, reading().calendar.zone)
    shown = _measurements(form, state.type, state.built_on, stored)
    return (None if shown["far"] else form.submit(save)) or form.page("moulding/log_finish.html", hull=state, **shown)


def _proposed(mould: Mould) -> dict[str, str | None]:
    """Return the form's initial values. The lot last used is filled in only if using it would not hold the hull."""
    tx, today = reading(), reading().calendar.today
    lots = powder_lots(tx, today, standards_on(tx, mould.type, today))
    lot = last_lot(tx, mould.key) or (next(iter(lots)) if len(lots) == 1 else None)
    warning = lots.get(lot or "", LotWarning(True, verbatim("")))
    return {
        "hull": next_number(tx, mould.key),
        "lot": None if warning and warning.holds else lot,
        "operator": g.account.name,
        "instruments": "; ".join(mould.usual_instruments or ()),
    }


def _far_values(form: Form, bands: Bands | None, stored: dict[str, str]) -> list[Text]:
    """Describe the typed values that are so far from their targets that they are probably typing errors."""
    if bands is None or not form.sent or form["sure"] == "yes" or "refresh" in form.values:
        return []
    typed = read_draft(Draft(KIND, form.cells(KIND)), reading().calendar, entered=True)[0]
    values = {column: value for column, value in typed.items() if isinstance(value, Decimal)}
    weights = {**{name: Decimal(cell) for name, cell in stored.items() if name.startswith("powder")}, **values}
    if any(name.startswith("powder") for name in values):
        values["powder_kg"] = sum((kg for name, kg in weights.items() if name.startswith("powder")), Decimal())
    return [
        _("{label}: {value}, where the target is {target}", label=band.label, value=value, target=band.target)
        for band in bands.all()
        if (value := values.get(band.column)) is not None and band.is_far(value)
    ]


def _day_typed(form: Form) -> date:
    calendar = reading().calendar
    try:
        return Day().read(form["moulded_at"], calendar) or calendar.today
    except Invalid:
        return calendar.today


def _measurements(form: Form, hull_type: str, day: date, stored: dict[str, str]) -> dict[str, Any]:
    tx = reading()
    recipe, standards = recipe_on(tx, hull_type, day), standards_on(tx, hull_type, day)
    bands = bands_of(tx, recipe, day) if recipe else None
    filled = [*stored, *(column for column, value in form.values.items() if value)]
    numbers = [int(member) for spec in KIND.families if spec.numbered for c in filled if (member := spec.member(c))]
    used = max(numbers, default=1)
    more = [ChargeColumns(n, f"lot_{n}", f"powder_{n}_kg") for n in range(2, min(used + _SPARE_CHARGES, 99) + 1)]
    return {
        "recipe": recipe,
        "bands": bands,
        "far": _far_values(form, bands, stored),
        "classed": standards.classed,
        "day": day,
        "stored": stored,
        "charges": [ChargeColumns(1, "lot", "powder_kg"), *more],
        "charges_used": used,
        "lots": partial(_lots, day, standards),
        "controls": {
            name: control(spec, form)
            for name, spec in KIND.specs.items()
            if not spec.family and name not in ("lot", "mould")
        },
    }


def _lots(day: date, standards: Standards) -> dict[str, LotWarning | None]:
    """The template calls this lazily, so that a successful save does not wait for the query."""
    return powder_lots(reading(), day, standards)


def _verdict(number: str | None) -> HullAssessment | None:
    return assess_hulls(reading(), [number]).get(number) if number else None


_TARGETS = {
    "moulding.powder": ("powder_kg",),
    "moulding.temperature": ("temperatures",),
    "moulding.time": ("sintering_min", "after_sintering_min", "moulding_min"),
    "moulding.cooling": ("cooling_min",),
}


@remedies_for("moulding")
def _remedies(hull: HullState, finding: Finding) -> Remedies:
    tx, rule = reading(), finding.rule
    recipe = recipe_on(tx, hull.type, hull.built_on)
    if tx.get(Moulding, hull.key) is None:
        yield link_to_add("mouldings", hull=hull.key)
    elif rule in ("lot.use", "moulding.regenerated"):
        undeclared = [lot.key for lot in tx.where_in(Lot, "key", lots_of(tx, hull.key)) if lot.regenerated is None]
        if rule == "moulding.regenerated" and undeclared:
            yield from (link_to_complete("lots", lot) for lot in undeclared)
        else:
            yield link_to_complete("mouldings", hull.key)
    elif recipe is None and rule != "moulding.visual":
        yield link_to_add("recipes", type=hull.type)
    else:
        yield link_to_page(_("Add later values"), "log.finish", key=hull.key, next=this_page())
        if recipe and any(getattr(recipe, name) in (None, {}) for name in _TARGETS.get(rule, ())):
            yield link_to_complete("recipes", recipe.key)

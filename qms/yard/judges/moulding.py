"""Judges each rotomoulded hull's process record, and links the hull to its lots."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from functools import cache

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState
from qms.records.designs import ROTOMOULDED
from qms.records.hulls import Moulding, charges
from qms.records.kinds import as_dict, make
from qms.records.materials import POWDER, Lot, Material
from qms.records.recipes import Recipe
from qms.rules import lots as lot_rules
from qms.rules import moulding as rules
from qms.rules.checks import FAIL, Check, Part, absent
from qms.text import _
from qms.yard.changes import Change, versions
from qms.yard.judging import Judge, Judged, linked, own
from qms.yard.reader import Reader
from qms.yard.recipes import Bands, bands_of, recipe_on
from qms.yard.trace import rests_on_lot

_BY_RECIPE = ("moulding.powder", "moulding.temperature", "moulding.time", "moulding.cooling")


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    states = [state for state in book.by_key(HullState, keys).values() if state.process == ROTOMOULDED]
    mouldings = book.by_key(Moulding, (state.key for state in states))
    lots = book.by_key(Lot, (charge.lot for record in mouldings.values() for charge in charges(record)))

    @cache
    def bands_on(hull_type: str, day: date) -> Bands | None:
        recipe = recipe_on(book, hull_type, day)
        return bands_of(book, recipe, day) if recipe else None

    for state in states:
        record, day = mouldings.get(state.key) or make(Moulding), state.built_on
        used = [(lots.get(charge.lot or ""), charge.powder_kg) for charge in charges(record)]
        if bands := bands_on(state.type, day):
            checks = _by_recipe(book, day, bands, record)
        else:
            said = _("No recipe for {type} was valid on {day}", type=state.type, day=day)
            checks = [absent(book.rules(rule, day), said) for rule in _BY_RECIPE]
        sources = [(lot.key, lot.regenerated) if lot else (None, None) for lot, _kg in used]
        checks += [
            rules.regenerated(book.rules("moulding.regenerated", day), sources),
            rules.visual(book.rules("moulding.visual", day), record.surface_ok, record.joints_tight),
            Check(book.rules("lot.use", day), [_use(book, lot, day) for lot, _kg in used]),
        ]
        yield Judged(state.key, checks, [link for lot, kg in used if lot for link in rests_on_lot(state.key, lot, kg)])


def _by_recipe(book: Reader, day: date, bands: Bands, record: Moulding) -> list[Check]:
    values = as_dict(record) | {f"temp_{point}_c": value for point, value in (record.temperatures or {}).items()}
    checks = [
        rules.powder(book.rules("moulding.powder", day), bands.powder, [c.powder_kg for c in charges(record)]),
        rules.in_bands(book.rules("moulding.temperature", day), bands.temperatures, values),
        rules.in_bands(book.rules("moulding.time", day), bands.times, values),
        rules.in_bands(book.rules("moulding.cooling", day), [bands.cooling], values),
    ]
    if bands.rotation:
        checks.append(rules.in_bands(book.rules("moulding.rotation", day), bands.rotation, values))
    return checks


def _use(book: Reader, lot: Lot | None, day: date) -> Part:
    if lot is None:
        return rules.NO_LOT
    if book.every(Material)[lot.material].kind != POWDER:
        return Part(FAIL, _("Lot {lot} is not a moulding powder", lot=lot.key))
    return lot_rules.use(lot.key, day, lot.received_on, lot.use_by)


def _under_recipes(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    for recipe in versions(changes):
        since = [col(HullState.type) == recipe.type, col(HullState.built_on) >= recipe.valid_from]
        yield from book.scalars(sa.select(col(HullState.key)).where(*since))


MOULDING = Judge(
    "moulding",
    "hulls",
    _run,
    sa.select(col(HullState.key)).where(col(HullState.process) == ROTOMOULDED),
    {
        HullState: own(),
        Moulding: own(),
        Recipe: _under_recipes,
        Lot: linked("moulding", "lots", "material", "received_on", "use_by", "regenerated"),
        Material: linked("moulding", "materials", "kind"),
    },
    order=10,
)

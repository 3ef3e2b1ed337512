"""Judges each rotomoulded hull's process record, and links the hull to its lots."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal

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
from qms.rules.rulebook import RulesInForce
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
    taken = {key: charges(record) for key, record in mouldings.items()}
    lots = book.by_key(Lot, (charge.lot for each in taken.values() for charge in each))
    rule, known_bands = book.rules, dict[tuple[str, int], Bands]()
    for state in states:
        record, day = mouldings.get(state.key) or make(Moulding), state.built_on
        used = [(lots.get(lot or ""), kg) for lot, kg in taken.get(state.key) or charges(record)]
        if recipe := recipe_on(book, state.type, day):
            edition = recipe.key, rule.edition(day)
            bands = known_bands.get(edition) or known_bands.setdefault(edition, bands_of(book, recipe, day))
            checks = _by_recipe(rule, day, bands, record, [kg for _lot, kg in used])
        else:
            said = _("No recipe for {type} was valid on {day}", type=state.type, day=day)
            checks = [absent(rule(name, day), said) for name in _BY_RECIPE]
        sources = [(lot.key, lot.regenerated) if lot else (None, None) for lot, _kg in used]
        checks += [
            rules.regenerated(rule("moulding.regenerated", day), sources),
            rules.visual(rule("moulding.visual", day), record.surface_ok, record.joints_tight),
            lot_rules.uses(rule("lot.use", day), [_use(book, lot, day) for lot, _kg in used]),
        ]
        yield Judged(state.key, checks, [link for lot, kg in used if lot for link in rests_on_lot(state.key, lot, kg)])


def _by_recipe(
    rule: RulesInForce, day: date, bands: Bands, record: Moulding, weights: list[Decimal | None]
) -> list[Check]:
    values = as_dict(record)
    for point, value in (record.temperatures or {}).items():
        values[f"temp_{point}_c"] = value
    checks = [
        rules.powder(rule("moulding.powder", day), bands.powder, weights),
        rules.in_bands(rule("moulding.temperature", day), bands.temperatures, values),
        rules.in_bands(rule("moulding.time", day), bands.times, values),
        rules.in_bands(rule("moulding.cooling", day), [bands.cooling], values),
    ]
    if bands.rotation:
        checks.append(rules.in_bands(rule("moulding.rotation", day), bands.rotation, values))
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

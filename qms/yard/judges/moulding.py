"""Judges each rotomoulded hull's process record, and links the hull to its lots."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState
from qms.records.designs import ROTOMOULDED
from qms.records.hulls import Moulding, charges
from qms.records.kinds import make
from qms.records.materials import POWDER, Lot, Material
from qms.records.recipes import Recipe
from qms.rules import lots as lot_rules
from qms.rules import moulding as rules
from qms.rules.checks import FAIL, Check, Part, absent
from qms.rules.rulebook import Rule
from qms.text import _
from qms.yard.changes import Change, versions
from qms.yard.judging import Judge, Judged, linked, own
from qms.yard.reader import Reader
from qms.yard.recipes import Bands, bands_of, recipe_on
from qms.yard.trace import rests_on_lot

_BY_RECIPE = ("moulding.powder", "moulding.temperature", "moulding.time", "moulding.cooling")


class _Plan(NamedTuple):
    """What a recipe allows under one edition of the rules."""

    bands: Bands
    powder: Rule
    temperature: Rule
    time: Rule
    cooling: Rule
    rotation: Rule


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    states = [state for state in book.by_key(HullState, keys).values() if state.process == ROTOMOULDED]
    mouldings = book.by_key(Moulding, (state.key for state in states))
    taken = {key: charges(record) for key, record in mouldings.items()}
    lots = book.by_key(Lot, (charge.lot for each in taken.values() for charge in each))
    rule, plans = book.rules, dict[tuple[str, int], _Plan]()

    @cache
    def plan(hull_type: str, day: date) -> _Plan | None:
        if (recipe := recipe_on(book, hull_type, day)) is None:
            return None
        if (edition := (recipe.key, rule.edition(day))) not in plans:
            in_force = (rule(name, day) for name in (*_BY_RECIPE, "moulding.rotation"))
            plans[edition] = _Plan(bands_of(book, recipe, day), *in_force)
        return plans[edition]

    @cache
    def of_lots(names: tuple[str | None, ...], day: date) -> tuple[Check, Check]:
        used = [lots.get(name or "") for name in names]
        sources = [(lot.key, lot.regenerated) if lot else (None, None) for lot in used]
        uses = lot_rules.uses(rule("lot.use", day), [_use(book, lot, day) for lot in used])
        return rules.regenerated(rule("moulding.regenerated", day), sources), uses

    for state in states:
        record, day = mouldings.get(state.key) or make(Moulding), state.built_on
        names, weights = zip(*(taken.get(state.key) or charges(record)), strict=True)
        if planned := plan(state.type, day):
            checks = _by_recipe(planned, record, weights)
        else:
            said = _("No recipe for {type} was valid on {day}", type=state.type, day=day)
            checks = [absent(rule(name, day), said) for name in _BY_RECIPE]
        regenerated, uses = of_lots(names, day)
        checks += [
            regenerated,
            rules.visual(rule("moulding.visual", day), record.surface_ok, record.joints_tight),
            uses,
        ]
        links = [
            link
            for lot, kg in zip(names, weights, strict=True)
            if lot in lots
            for link in rests_on_lot(state.key, lots[lot], kg)
        ]
        yield Judged(state.key, checks, links)


def _by_recipe(plan: _Plan, record: Moulding, weights: Sequence[Decimal | None]) -> list[Check]:
    bands, value_of = plan.bands, partial(getattr, record)
    temperatures = {f"temp_{point}_c": value for point, value in (record.temperatures or {}).items()}
    checks = [
        rules.powder(plan.powder, bands.powder, weights),
        rules.in_bands(plan.temperature, bands.temperatures, temperatures.get),
        rules.in_bands(plan.time, bands.times, value_of),
        rules.in_bands(plan.cooling, [bands.cooling], value_of),
    ]
    if bands.rotation:
        checks.append(rules.in_bands(plan.rotation, bands.rotation, value_of))
    return checks


def _use(book: Reader, lot: Lot | None, day: date) -> Part:
    if lot is None:
        return rules.NO_LOT
    if book.every(Material)[lot.material].kind != POWDER:
        return Part(FAIL, _("Lot {lot} is not a moulding powder", lot=lot.key))
    return lot_rules.use(lot.key, day, lot.received_on, lot.use_by)


def _under_recipes(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    for recipe in versions(changes):
        since = [
            col(HullState.type) == recipe.type,
            col(HullState.built_at) >= book.calendar.start_of(recipe.valid_from),
        ]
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

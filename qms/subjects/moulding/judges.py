"""Judges each rotomoulded hull's process record, and links the hull to its lots."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, partial

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import Check, Part, absent
from qms.core.standards import ROTOMOULDED, Standards, stricter
from qms.core.text import _
from qms.gate.judging import Judge, JudgeResult, watch_column, watch_linked
from qms.gate.trace import rests_on_lot
from qms.register.materials import POWDER, Lot, Material
from qms.register.standards import exempt_from, rule_for, standards_of
from qms.rows import make_row
from qms.storage.derived import HullState
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange, versions
from qms.storage.settings import requirement
from qms.subjects.materials.rules import lots as lot_rules
from qms.subjects.moulding import rules
from qms.subjects.moulding.recipes import RULES, Plan, plans_of, recipe_on
from qms.subjects.moulding.records import Moulding, Recipe, charges

POWDER_CEILING = requirement("powder-upper-limit")


def _judge_mouldings(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    states = [state for state in tx.by_key(HullState, keys).values() if state.process == ROTOMOULDED]
    mouldings = tx.by_key(Moulding, (state.key for state in states))
    taken = {key: charges(record) for key, record in mouldings.items()}
    lots = tx.by_key(Lot, (charge.lot for each in taken.values() for charge in each))
    exempt, known = exempt_from(tx, POWDER_CEILING, states), dict[object, tuple[Plan | None, Plan | None]]()
    recipes = cache(partial(recipe_on, tx))

    @cache
    def of_lots(names: tuple[str | None, ...], day: date, standards: Standards) -> list[Check | None]:
        return lot_checks(tx, [lots.get(name or "") for name in names], day, standards)

    for state in states:
        record, day, standards = mouldings.get(state.key) or make_row(Moulding), state.built_on, standards_of(state)
        names, weights = zip(*(taken.get(state.key) or charges(record)), strict=True)
        if recipe := recipes(state.type, day):
            if (terms := (recipe.key, tx.rules.edition(day), standards, state.key in exempt)) not in known:
                known[terms] = plans_of(tx, recipe, day, standards, ceiling=state.key not in exempt)
            by_class, by_yard = (_by_recipe(plan, recipe, record, weights) for plan in known[terms])
            checks = list(map(stricter, by_class, by_yard))
        else:
            message = _("No recipe for {type} was valid on {day}", type=state.type, day=day)
            checks = [absent(rule_for(tx, name, day, standards), message) for name in RULES[:4]]
        surface = rule_for(tx, "moulding.visual", day, standards)
        regenerated, uses = of_lots(names, day, standards)
        checks += [regenerated, rules.visual(surface, record.surface_ok, record.joints_tight), uses]
        links = [
            link
            for lot, kg in zip(names, weights, strict=True)
            if lot in lots
            for link in rests_on_lot(state.key, lots[lot], kg)
        ]
        yield JudgeResult(state.key, checks, links)


def lot_checks(tx: ReadTransaction, used: Sequence[Lot | None], day: date, standards: Standards) -> list[Check | None]:
    """The checks for a hull that used these lots on that day. The builder's screen uses them for its warnings too."""
    sources = [(lot.key, lot.regenerated) if lot else (None, None) for lot in used]
    return [
        rules.regenerated(tx.rules("moulding.regenerated", day), sources) if standards.classed else None,
        lot_rules.uses(rule_for(tx, "lot.use", day, standards), [_use(tx, lot, day) for lot in used]),
    ]


def _by_recipe(
    plan: Plan | None, recipe: Recipe, record: Moulding, weights: Sequence[Decimal | None]
) -> Sequence[Check | None]:
    """In the order of `RULES`."""
    if plan is None:
        return [None] * len(RULES)
    (powder, temperature, time, cooling, rotation), bands, value_of = plan.rules, plan.bands, partial(getattr, record)
    temperatures = {f"temp_{point}_c": value for point, value in (record.temperatures or {}).items()}
    speeds = rules.in_bands(rotation, bands.rotation, value_of).parts if bands.rotation else []
    turning = [*speeds, *rules.rotation_ratio(recipe.rotation_ratio, record.major_rpm, record.minor_rpm)]
    return [
        rules.powder(powder, bands.powder[0], weights),
        rules.in_bands(temperature, bands.temperatures, temperatures.get),
        # Under the yard's own specification, a recipe needs only one time, and the cooling time is enough.
        rules.in_bands(time, bands.times, value_of) if bands.times or not bands.cooling else None,
        rules.in_bands(cooling, bands.cooling, value_of) if bands.cooling else None,
        Check(rotation, turning) if turning else None,
    ]


def _use(tx: ReadTransaction, lot: Lot | None, day: date) -> Part:
    if lot is None:
        return rules.NO_LOT
    if tx.every(Material)[lot.material].kind != POWDER:
        return lot_rules.wrong_kind(lot.key, POWDER, _("Lot {lot} is not a moulding powder", lot=lot.key))
    return lot_rules.use(lot.key, day, lot.received_on, lot.use_by)


def _under_recipes(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    for recipe in versions(changes):
        since = [
            col(HullState.type) == recipe.type,
            col(HullState.built_at) >= tx.calendar.start_of(recipe.valid_from),
        ]
        yield from tx.scalars(sa.select(col(HullState.key)).where(*since))


MOULDING = Judge(
    "moulding",
    "hulls",
    _judge_mouldings,
    sa.select(col(HullState.key)).where(col(HullState.process) == ROTOMOULDED),
    {
        HullState: watch_column(),
        Moulding: watch_column(),
        Recipe: _under_recipes,
        Lot: watch_linked("moulding", "lots", "material", "received_on", "use_by", "regenerated"),
        Material: watch_linked("moulding", "materials", "kind"),
    },
    order=10,
    evidence=(Moulding,),
)

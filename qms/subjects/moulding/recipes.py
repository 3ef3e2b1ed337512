"""Which recipe applies to a hull, and what it allows."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from qms.core.checks import Limits
from qms.core.rulebook import Rule
from qms.core.standards import Standards
from qms.core.text import _
from qms.register.standards import standards_on
from qms.storage.read import ReadTransaction
from qms.subjects.moulding import rules as moulding_rules
from qms.subjects.moulding.records import Recipe
from qms.subjects.moulding.rules import Band

RULES = ("moulding.powder", "moulding.temperature", "moulding.time", "moulding.cooling", "moulding.rotation")


class Bands(NamedTuple):
    """In the order of `RULES`."""

    powder: list[Band]
    temperatures: list[Band]
    times: list[Band]
    cooling: list[Band]
    rotation: list[Band]

    def all(self) -> list[Band]:
        return [band for bands in self for band in bands]


class Plan(NamedTuple):
    """What a recipe allows under the class rules, or under the yard's own specification."""

    rules: list[Rule]
    bands: Bands


def recipe_on(tx: ReadTransaction, hull_type: str, day: date) -> Recipe | None:
    valid = [recipe for recipe in tx.every(Recipe).values() if recipe.type == hull_type and recipe.valid_from <= day]
    return max(valid, key=lambda recipe: recipe.valid_from, default=None)


def plans_of(
    tx: ReadTransaction, recipe: Recipe, day: date, standards: Standards, *, ceiling: bool = True
) -> tuple[Plan | None, Plan | None]:
    """The class's plan and the yard's, where each applies. Without `ceiling`, only the recipe limits the powder."""
    rules = [tx.rules(name, day) for name in RULES]
    if not ceiling:
        rules[0] = replace(rules[0], limits={name: each for name, each in rules[0].limits.items() if name != "max_pct"})
    tolerances = {"tolerance_c": recipe.tolerance_c, "tolerance_min": recipe.tolerance_min}
    stated = {name: tolerance for name, tolerance in tolerances.items() if tolerance is not None}
    by_class, by_yard = Plan(rules, _bands(rules, recipe)) if standards.classed else None, None
    if standards.own or stated:
        own = [rule.stated_in(_("Recipe {recipe}", recipe=recipe.key), **stated) for rule in rules]
        powder, *others = _bands(own, recipe)
        by_yard = Plan(own, Bands(powder, *([band for band in each if band.target is not None] for each in others)))
    return by_class, by_yard


def bands_of(tx: ReadTransaction, recipe: Recipe, day: date) -> Bands:
    """What a hull that is moulded on that day must keep: the tighter of the class's limits and the yard's."""
    first, *second = filter(None, plans_of(tx, recipe, day, standards_on(tx, recipe.type, day)))
    others = {band.column: band.limits for plan in second for band in plan.bands.all()}
    return Bands(*([_within(band, others.get(band.column, Limits())) for band in each] for each in first.bands))


def _bands(rules: list[Rule], recipe: Recipe) -> Bands:
    powder, temperature, time, cooling, rotation = rules
    return Bands(
        [moulding_rules.powder_band(powder, recipe)],
        moulding_rules.temperature_bands(temperature, recipe),
        moulding_rules.time_bands(time, recipe),
        moulding_rules.cooling_bands(cooling, recipe),
        moulding_rules.rotation_bands(rotation, recipe),
    )


def _within(band: Band, other: Limits) -> Band:
    return band._replace(limits=band.limits.within(other))

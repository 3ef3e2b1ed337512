"""Which recipe applies to a hull, and what it allows."""

from datetime import date
from typing import NamedTuple

from qms.records.recipes import Recipe
from qms.rules import moulding
from qms.rules.moulding import Band
from qms.yard.reader import Reader


class Bands(NamedTuple):
    powder: Band
    temperatures: list[Band]
    times: list[Band]
    cooling: Band
    rotation: list[Band]

    def all(self) -> list[Band]:
        return [self.powder, *self.temperatures, *self.times, self.cooling, *self.rotation]


def recipe_on(book: Reader, hull_type: str, day: date) -> Recipe | None:
    valid = [recipe for recipe in book.every(Recipe).values() if recipe.type == hull_type and recipe.valid_from <= day]
    return max(valid, key=lambda recipe: recipe.valid_from, default=None)


def bands_of(book: Reader, recipe: Recipe, day: date) -> Bands:
    rules = book.rules
    return Bands(
        moulding.powder_band(rules("moulding.powder", day), recipe),
        moulding.temperature_bands(rules("moulding.temperature", day), recipe),
        moulding.time_bands(rules("moulding.time", day), recipe),
        moulding.cooling_band(rules("moulding.cooling", day), recipe),
        moulding.rotation_bands(rules("moulding.rotation", day), recipe),
    )

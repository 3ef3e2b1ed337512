"""Reads a column of numbers into the unit of its field."""

from collections.abc import Sequence
from decimal import Decimal

from qms.core.text import _, trimmed
from qms.intake.cells import Ambiguous, Cell, Column, text_of
from qms.intake.numbers import unit_in
from qms.intake.sheets import durations
from qms.intake.sheets.conventions import Conventions
from qms.intake.sheets.headings import HOURS_MINUTES, MINUTES_SECONDS, Reading, stem_of
from qms.intake.sheets.tables import Heading
from qms.intake.sheets.units import as_decimal, converted, fits, folded, is_same, is_time
from qms.storage.fields import Spec
from qms.storage.values import Invalid

_MOST_DECIMALS = 15


def read_quantities(
    heading: Heading, reading: Reading, spec: Spec, cells: Sequence[Cell], conventions: Conventions
) -> Column[Decimal]:
    _check(reading, spec, cells, conventions)
    difference = spec.unit == "K" or "tolerance" in spec.name
    stated = "" if is_same(reading.unit, spec.unit) else reading.unit
    units = {stated} - {""}

    def convert(value: Decimal, written: str) -> Decimal:
        if unit := written or stated:
            value = converted(value, unit, spec.unit, difference=difference)
            units.add(unit)
        tiny = value.adjusted() < 0 and value != round(value, _MOST_DECIMALS)
        return trimmed(round(value, _MOST_DECIMALS)) if tiny else value

    column = conventions.numbers(heading, cells, convert)
    others = sorted(unit for unit in units if not is_same(unit, spec.unit))
    if others and not reading.unit:
        message = _(
            "Others in this column are in {other}, but this has no unit. Write it, here or in the heading",
            other=others[0],
        )
        bare = (n for n, cell in enumerate(cells) if column.values[n] is not None and not unit_in(cell))
        column.faults.update(dict.fromkeys(bare, message))
    if column.faults and is_time(spec.unit):
        _read_clocks(heading, reading, spec, cells, conventions, column)
    if others:
        heading.remarks.append(_("converted to {unit}", unit=spec.unit))
    return column


def read_by_property(
    heading: Heading, reading: Reading, cells: Sequence[Cell], properties: Sequence[str], conventions: Conventions
) -> Column[Decimal]:
    """Convert each value to the unit at the end of its property's name, as in `tensile_strength_mpa`."""
    column = conventions.numbers(heading, cells, lambda value, _unit: value)
    for position, (cell, name, value) in enumerate(zip(cells, properties, column.values, strict=True)):
        if value is not None and (unit := unit_in(cell) or reading.unit):
            target = folded(name).removeprefix(stem_of(name)).strip("_")
            try:
                column.values[position] = converted(value, unit, target)
            except Invalid as error:
                column.faults[position] = error.message
    return column


def _check(reading: Reading, spec: Spec, cells: Sequence[Cell], conventions: Conventions) -> None:
    if reading.unit and not fits(reading.unit, spec.unit):
        raise Ambiguous(_("{label} cannot be given in {unit}", label=spec.label, unit=reading.unit), 0)
    if spec.unit == "%" and not conventions.grid.formats_known:
        numbers = {position: cell for position, cell in enumerate(cells) if isinstance(cell, Decimal) and cell}
        if numbers and max(numbers.values()) <= 1:
            position, value = next(iter(numbers.items()))
            message = _(
                "{value} can be {value} % or {percent} %, and this old format does not tell. Save it as xlsx",
                value=text_of(value),
                percent=trimmed(value * 100),
            )
            raise Ambiguous(message, position)


def _read_clocks(
    heading: Heading,
    reading: Reading,
    spec: Spec,
    cells: Sequence[Cell],
    conventions: Conventions,
    column: Column[Decimal],
) -> None:
    usual = HOURS_MINUTES if is_same(reading.unit or spec.unit, "h") else MINUTES_SECONDS
    form = reading.form or conventions.options.durations
    if not form and usual == MINUTES_SECONDS and any(map(durations.overflows, conventions.number_columns)):
        form = MINUTES_SECONDS
    minutes = durations.read_minutes(cells, form, usual)
    values = {cell: converted(as_decimal(each), "min", spec.unit) for cell, each in minutes.items()}
    for position, cell in enumerate(cells):
        if cell in values:
            column.values[position] = values[cell]
            column.faults.pop(position, None)
    if values:
        cell = next(cell for cell in cells if cell in values)
        heading.remarks.append(_("{text} read as {value} {unit}", text=cell, value=values[cell], unit=spec.unit))

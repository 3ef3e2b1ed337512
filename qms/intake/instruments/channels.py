"""Turns a column of numbers into a channel: what it measures, in °C, N and so on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from qms.core.text import Text, _
from qms.intake.cells import Cell, text_of
from qms.intake.instruments import words
from qms.intake.instruments.figures import Figures
from qms.intake.instruments.recording import Answers, Channel, Question
from qms.intake.instruments.shapes import NUMBER, shape
from qms.intake.instruments.units import PERCENT, Unit, as_force, degrees_in, unit_after, unit_of
from qms.intake.instruments.words import DEW_POINT, FORCE, HUMIDITY, OTHER, SETTING, STRAIN, TEMPERATURE, TIME
from qms.storage.values import Invalid

_WARM = (TEMPERATURE, DEW_POINT)
# Loggers write -888.88, 9999 or 3276.7 for a probe that is unplugged.
_POSSIBLE = {TEMPERATURE: (-200, 1800), DEW_POINT: (-200, 1800), HUMIDITY: (0, 110)}


@dataclass
class ChannelReader:
    figures: Figures
    answers: Answers
    preamble: str
    notes: list[Text]

    def read(self, name: str, stated: Unit | None, cells: Sequence[Cell]) -> Channel | None:
        """Return `None` if the column has no readings."""
        named = words.quantity_named(name)
        first = next((cell for cell in cells if shape(cell) == NUMBER), "")
        unit = self._unit(name, named, stated or unit_after(first))
        quantity = _quantity(named, unit)

        def convert(value: Decimal, written: str) -> Decimal:
            own = unit_of(written) if written else unit
            own = as_force(own) if own and named == FORCE else own
            if written and (own is None or unit is None or own.symbol != unit.symbol):
                raise Invalid(_("“{unit}” is not this channel's unit", unit=written))
            value = own.convert(value) if own else value
            if quantity in _POSSIBLE and not _POSSIBLE[quantity][0] <= value <= _POSSIBLE[quantity][1]:
                raise Invalid(_("This is out of range"))
            return value

        read = self.figures.read(cells, convert, small=quantity in _POSSIBLE)
        if read.faults:
            example = text_of(cells[min(read.faults)])[:20]
            message = _(
                "{name}: {count} cells such as “{example}” are no readings, and were left out",
                name=name,
                count=len(read.faults),
                example=example,
            )
            self.notes.append(message)
        if all(value is None for value in read.values):
            return None
        channel = Channel(name, quantity, unit and unit.symbol, read.values)
        # Do not assume % if the humidity never exceeds 1. It may be a fraction, which would pass any limit.
        return replace(channel, unit="%") if quantity == HUMIDITY and not unit and channel.high > 1 else channel

    def _unit(self, name: str, named: str | None, stated: Unit | None) -> Unit | None:
        # In a heading such as `Temp min`, `min` does not mean minutes.
        if stated and not (stated.quantity == TIME and named not in (TIME, None)):
            return as_force(stated) if named == FORCE else stated
        if named in _WARM:
            if answered := unit_of(self.answers.temperature_unit):
                return answered
            if len(hints := degrees_in(self.preamble)) == 1:
                message = _(
                    "{name} has no unit of its own, so the one that the file names above it was taken", name=name
                )
                self.notes.append(message)
                return hints.pop()
        return unit_of(self.answers.force_unit) if named == FORCE else None


def _quantity(named: str | None, unit: Unit | None) -> str:
    if unit is None or named == SETTING:
        return named or OTHER
    if unit == PERCENT:
        return named if named in (HUMIDITY, STRAIN) else OTHER
    return named if unit.quantity == TEMPERATURE and named in (DEW_POINT, OTHER) else unit.quantity


def may_be_temperature(channel: Channel) -> bool:
    return channel.quantity == TEMPERATURE or (channel.quantity == OTHER and channel.unit is None)


def in_celsius(channel: Channel, answers: Answers) -> Channel:
    """Return a channel that the user says is a temperature, in °C. Ask for its unit if the file gives none."""
    if channel.unit is not None:
        return channel
    if (unit := unit_of(answers.temperature_unit)) is None:
        raise Question(_("The file does not give the unit of {name}", name=channel.name), "temperature_unit")
    return Channel(channel.name, TEMPERATURE, "°C", [None if v is None else unit.convert(v) for v in channel.values])

"""Reads the values that a testing machine states: in name-value lines, or in a table with a row for each specimen."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from qms.core.text import _
from qms.intake.cells import Cell, Row, text_of
from qms.intake.instruments.figures import Figures
from qms.intake.instruments.shapes import BLANK, NUMBER, TEXT, shape
from qms.intake.instruments.tables import is_summary
from qms.intake.instruments.units import PERCENT, Unit, as_force, unit_after, unit_in, unit_of
from qms.intake.instruments.words import AREA, FORCE, LENGTH, STRESS, folded
from qms.storage.values import Invalid

STRENGTH, MODULUS, PEAK, GLASS = "strength", "modulus", "peak", "glass"
WIDTH, THICKNESS, SPAN, SECTION = "width", "thickness", "span", "section"
_MOST = r"max|peak|ultimate|最大"
# For each role, a pattern for the name and the quantity that the unit must measure. The first match wins.
_ROLES = {
    MODULUS: (r"modul|young|^e ?(t|f|b|mod)?( [gm]pa)?$|弾性率", STRESS),
    STRENGTH: (rf"strength|festigkeit|resistance|kekuatan|強[さ度]|\b(uts|rm|[σs] ?f?m)\b|{_MOST}", STRESS),
    PEAK: (rf"{_MOST}|\bfm\b|at \w* ?strength|^(force|load|kraft)( \w+)?$", FORCE),
    WIDTH: (r"width|breite|largeur|ancho|lebar|幅|^b ?0?( mm)?$", LENGTH),
    THICKNESS: (r"thick|dicke|epaisseur|espesor|tebal|厚|^(h|a|t) ?0?( mm)?$", LENGTH),
    SPAN: (r"(?<!loading )(?<!load )span|stutzweite|支点間", LENGTH),
    SECTION: (r"area|section|querschnitt|断面積|^[as] ?0( mm2)?$", AREA),
    GLASS: (r"(glass|fib(re|er)) (content|mass|weight)|glasgehalt", PERCENT.quantity),
}
# Names to ignore. Values at yield or at break are not the specimen's maximum, and settings, requirements and statistics
# are not results.
_NO_RESULT = re.compile(
    r"yield|break|ruptur|bruch|offset|proof|破断|降伏|pre ?load|limit|capacity|cell|range|requir|nominal|specified"
    r"|\bmin(imum)?\b|\bmean\b|average|deviation|parent|volume|final"
    r"|at max\w* (\w+ )?(extension|strain|displacement|stroke|elongation)"
)
_LABEL = re.compile(r"(specimen|sample|probe|eprouvette|spesimen|試験片)\b.*|名前|name|id|no|nr")
_BEST_LABEL = re.compile(r"\b(id|label|name)\b")


class Fact(NamedTuple):
    name: str
    value: Decimal
    """In MPa, N, mm or mm²."""


class Stated(NamedTuple):
    label: str
    facts: dict[str, list[Fact]]


def role_of(name: str, unit: Unit | None) -> str | None:
    words = folded(name)
    if unit is None or _NO_RESULT.search(words):
        return None
    quantity = as_force(unit).quantity
    return next((role for role, (form, of) in _ROLES.items() if of == quantity and re.search(form, words)), None)


def read_stated(rows: Sequence[Row], figures: Figures) -> tuple[Stated, list[Stated]]:
    """Return the facts from the name-value lines, and the specimens from the tables.

    Rows for the same specimen are merged.
    """
    lines: list[Row] = []
    specimens: dict[str, Stated] = {}
    index = 0
    while index < len(rows):
        found, used = _table_at(rows, index, figures)
        lines += [] if used else [rows[index]]
        index += used or 1
        seen: dict[str, int] = {}
        for each in found:
            name = each.label.replace(" ", "")
            seen[name] = seen.get(name, 0) + 1
            facts = specimens.setdefault(f"{name}|{seen[name]}", Stated(each.label, {})).facts
            for role, listed in each.facts.items():
                facts.setdefault(role, []).extend(listed)
    return _of_lines(lines, figures), list(specimens.values())


def _numbers(cells: Sequence[Cell], unit: Unit, figures: Figures) -> list[Decimal | None]:
    def convert(value: Decimal, written: str) -> Decimal:
        own = unit_of(written) if written else unit
        if own is None or own.symbol != unit.symbol:
            raise Invalid(_("“{unit}” is not this channel's unit", unit=written))
        return as_force(own).convert(value)

    return figures.read(cells, convert).values


def _of_lines(rows: Sequence[Row], figures: Figures) -> Stated:
    facts: dict[str, list[Fact]] = {}
    labels = []
    for row in rows:
        cells = [cell for cell in row.cells if cell != ""]
        if len(cells) == 1 and (parts := re.fullmatch(r"(.+)[:=]\s*(.+)", text_of(cells[0])[:300])):
            cells = list(parts.groups())
        if len(cells) < 2:
            continue
        name, rest = text_of(cells[0])[:200].strip(" :="), cells[1:3]
        if _LABEL.fullmatch(words := folded(name)) and re.search(r"\b(id|label|name|number|no|nr)\b|^\w+$", words):
            labels.append((not _BEST_LABEL.search(words), text_of(rest[0])))
        value = next((cell for cell in rest if shape(cell) == NUMBER), None)
        units = [*(unit_of(text_of(cell)) for cell in rest), value and unit_after(value), unit_in(name)]
        unit = next((each for each in units if isinstance(each, Unit)), None)
        if value is not None and unit and (role := role_of(name, unit)):
            facts.setdefault(role, []).extend(Fact(name, n) for n in _numbers([value], unit, figures) if n is not None)
    return Stated(min(labels, key=lambda pair: pair[0], default=(0, ""))[1], {r: f for r, f in facts.items() if f})


def _table_at(rows: Sequence[Row], start: int, figures: Figures) -> tuple[list[Stated], int]:
    """Read a table whose heading is at `start`.

    Return its specimens and its number of rows, or 0 if there is no table.
    """
    names = [text_of(cell)[:200] for cell in rows[start].cells]
    if any(shape(name) not in (TEXT, BLANK) for name in names) or not any(map(_may_name_result, names)):
        return [], 0
    units, first = [unit_in(name) for name in names], start + 1
    for index in range(start + 1, min(start + 4, len(rows))):
        row = rows[index]
        if any(shape(cell) == NUMBER for cell in row.cells):
            break
        if any(under := [unit_of(text_of(row.at(position))) for position in range(len(names))]):
            units, first = [own or named for own, named in zip(under, units, strict=True)], index + 1
            break
    if first < len(rows):
        units = [unit or unit_after(rows[first].at(position)) for position, unit in enumerate(units)]
    roles = {p: (role, unit) for p, unit in enumerate(units) if unit and (role := role_of(names[p], unit))}
    body = _body(rows, first, list(roles)) if roles else []
    kept = [row for row in body if not is_summary(row)]
    labelled = [p for p, name in enumerate(names) if _LABEL.fullmatch(folded(name)) and p not in roles]
    labelled.sort(key=lambda position: not _BEST_LABEL.search(folded(names[position])))
    label_at = next(iter(labelled), None if 0 in roles else 0)
    kept = [row for row in kept if label_at is None or row.at(label_at) == "" or not _sums_up(row, label_at)]
    found = [Stated("" if label_at is None else text_of(row.at(label_at)), {}) for row in kept]
    for position, (role, unit) in roles.items():
        for each, value in zip(found, _numbers([row.at(position) for row in kept], unit, figures), strict=True):
            each.facts.setdefault(role, []).extend([] if value is None else [Fact(names[position], value)])
    return found, first + len(body) - start if body else 0


def _sums_up(row: Row, position: int) -> bool:
    return is_summary(Row(row.number, [row.at(position)]))


def _may_name_result(name: str) -> bool:
    words = folded(name)
    return any(re.search(form, words) for form, _quantity in _ROLES.values())


def _body(rows: Sequence[Row], first: int, positions: list[int]) -> list[Row]:
    """Return the table's rows, from `first`.

    A row without a number is a specimen without a result, if it lies between other specimens or is named like them.
    """
    end = first
    for index in range(first, len(rows)):
        row, texts = rows[index], [text_of(cell)[:200] for cell in rows[index].cells]
        has_unit = any(unit_of(text) for text in texts[1:] if len(text) > 1)
        if _may_name_result(texts[0]) and (has_unit or unit_in(texts[0])) and not is_summary(row):
            break
        if any(shape(row.at(position)) == NUMBER for position in positions):
            end = index + 1
        elif has_unit or any(map(_may_name_result, texts[1:])) or row.number > rows[index - 1].number + 1:
            break
        elif end == index > first and _named_alike(texts[0], text_of(rows[index - 1].at(0))):
            end = index + 1
    return list(rows[first:end])


def _named_alike(name: str, other: str) -> bool:
    """Whether the names differ only in a final number or letter, like 2 and 3, or S-B and S-C."""
    stems = {re.sub(r"(\d+|\b\w)$", "", each) for each in (name, other)}
    return len(stems) == 1

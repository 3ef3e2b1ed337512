"""Finds the field that a column's heading stands for, and the unit that it states."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from qms.intake.date_forms import DAY_FIRST, MONTH_FIRST, YEAR_FIRST
from qms.intake.sheets.units import fits, folded, is_same, is_unit
from qms.storage.fields import Spec
from qms.storage.kinds import Kind

MINUTES_SECONDS, HOURS_MINUTES = "mm:ss", "h:mm"
UTC_TIMES = "utc"
_FORMS = {
    r"d+_m+_y+(_h+_mm(_ss)?)?": DAY_FIRST,
    r"m+_d+_y+(_h+_mm(_ss)?)?": MONTH_FIRST,
    r"y+_m+_d+(_h+_mm(_ss)?)?": YEAR_FIRST,
    r"(m+|min)_(ss|sec)": MINUTES_SECONDS,
    r"h+_(mm|min)(_ss)?": HOURS_MINUTES,
    r"utc|gmt": UTC_TIMES,
    r"y_n|yes_no": "",
}
_FORM = re.compile(rf"(.+?)_({'|'.join(_FORMS)})")
_SPELLINGS = {"mold": "mould", "molded": "moulded", "molding": "moulding", "temperature": "temp"}
_NUMBER_WORDS = re.compile(r"_(no|nr|number|code|id)$")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]\W*$")
DATE_WORDS, TIME_WORDS = ("date", "day", "date_time", "datetime", "timestamp"), ("time", "time_of_day")


class Reading(NamedTuple):
    """How a heading is understood."""

    column: str
    unit: str = ""
    form: str = ""
    """How the heading says that its dates or durations are written."""


def form_of(heading: str) -> tuple[str, str]:
    """Split a format such as `dd/mm/yyyy` off the end of a heading. Return the folded heading and the format."""
    name = folded(heading)
    if found := _FORM.fullmatch(name):
        return found[1], next(form for pattern, form in _FORMS.items() if re.fullmatch(pattern, found[2]))
    return name, ""


@lru_cache(maxsize=20_000)
def understand(kind: Kind, heading: str) -> Reading | None:
    if kind.spec_for(exact := heading.lower()):
        return Reading(exact)
    name, form = form_of(heading)
    names = _names(kind)
    if spec := names.get(_spelt(name)):
        return Reading(spec.name, form=form)
    for stem, unit in _splits(_spelt(name)):
        if (spec := names.get(stem)) and takes(kind, spec, unit):
            return Reading(spec.name, unit, form)
    spec = names.get(_NUMBER_WORDS.sub("", _spelt(name)))
    if spec and (spec.key or spec.refers):
        return Reading(spec.name)
    return next(filter(None, (_member(spec, heading, name) for spec in kind.families)), None)


def matched(kind: Kind, heading: str, column: str) -> Reading:
    """Read a heading that the user has matched to a field.

    Its unit still applies, and a wrong unit is refused later.
    """
    name, form = form_of(heading)
    spec = kind.spec_for(column)
    if spec is None or spec.value.widget != "number":
        return Reading(column, form=form)
    if (bracketed := _BRACKETED.search(heading)) and is_unit(bracketed[1]) and not form:
        return Reading(column, bracketed[1])
    return Reading(column, next((unit for _stem, unit in _splits(name) if takes(kind, spec, unit)), ""), form)


def stem_of(heading: str) -> str:
    """The folded heading without its unit."""
    return next((stem for stem, unit in _splits(folded(heading)) if is_unit(unit)), folded(heading))


def has_unit_by_row(kind: Kind, spec: Spec) -> bool:
    """Whether this is a `value` field, whose unit is at the end of the `property` name in the same row."""
    return spec.name == "value" and not spec.unit and "property" in kind.specs


def takes(kind: Kind, spec: Spec, unit: str) -> bool:
    return fits(unit, spec.unit) or (has_unit_by_row(kind, spec) and is_unit(unit))


def _spelt(name: str) -> str:
    return "_".join(_SPELLINGS.get(word, word) for word in name.split("_"))


def _splits(name: str) -> Iterator[tuple[str, str]]:
    """Yield each way to split the name into a stem and a unit, longest unit first."""
    words = name.split("_")
    for length in range(min(4, len(words) - 1), 0, -1):
        yield "_".join(words[:-length]).removesuffix("_in"), " ".join(words[-length:])


def _without_unit(name: str, spec: Spec) -> str:
    return next((stem for stem, unit in _splits(name) if is_same(unit, spec.unit)), name)


@cache
def _names(kind: Kind) -> dict[str, Spec]:
    """Map each name that a heading may use to its field.

    A field's own name wins over an alias, and an alias wins over a label. A name that two fields share at the same rank
    is ignored at that rank.
    """
    specs = [spec for spec in kind.specs.values() if not spec.family]
    ranks = [
        [(spec.label.english, spec) for spec in specs],
        [(_without_unit(name, spec), spec) for spec in specs for name in (spec.name, *spec.aliases)],
        [(alias, spec) for spec in specs for alias in spec.aliases],
        [(spec.name, spec) for spec in specs],
    ]
    names: dict[str, Spec] = {}
    for rank in ranks:
        claims: dict[str, dict[str, Spec]] = {}
        for name, spec in rank:
            claims.setdefault(_spelt(folded(name)), {})[spec.name] = spec
        names |= {name: each.popitem()[1] for name, each in claims.items() if len(each) == 1}
    return names


def _member(spec: Spec, heading: str, name: str) -> Reading | None:
    stem, unit = next(((stem, unit) for stem, unit in _splits(name) if fits(unit, spec.unit)), (name, ""))
    if not unit and not spec.numbered and _BRACKETED.search(heading):
        return None
    if (written := heading.lower().split()[:1]) and (member := spec.member(written[0])) and unit:
        return Reading(written[0], unit)
    word = "|".join({re.escape(folded(spec.family.partition("{")[0])), re.escape(folded(spec.label.english))})
    found = re.fullmatch(rf"(?:{word})(?:_(.+)|([0-9]+))|(.+)_(?:{word})", stem)
    member = found and (found[1] or found[2] or found[3])
    return Reading(spec.family.format(member), unit) if member and spec.member(spec.family.format(member)) else None

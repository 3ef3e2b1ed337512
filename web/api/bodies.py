"""Turns a request's JSON into drafts. Only the JSON types are checked here: the write transaction checks the values."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from qms.core.errors import Problem, Refused
from qms.core.text import Text, _, joined
from qms.ledger.entries import canonical
from qms.storage import values
from qms.storage.kinds import Kind
from qms.storage.row_changes import Draft

MOST_RECORDS = 1000
_MOST_DECIMALS = 15
_WANTED = {
    str: _("This must be text, in quotes"),
    int: _("This must be a whole number"),
    list: _("This must be an array"),
    dict: _("This must be an object"),
}


def members(data: Any, types: Mapping[str, type], needed: tuple[str, ...] = (), location: str = "") -> dict[str, Any]:
    """Check that `data` is an object with the `needed` members, and with only the members and types in `types`."""
    if not isinstance(data, dict):
        raise Refused([Problem(_WANTED[dict], location=location)])
    problems = [Problem(_("This is needed"), name, location) for name in needed if name not in data]
    for name, value in data.items():
        if name not in types:
            problems.append(Problem(_("This is not one of: {names}", names=joined(types)), name, location))
        elif type(value) is not types[name]:
            problems.append(Problem(_WANTED[types[name]], name, location))
    if problems:
        raise Refused(problems)
    return data


def several(data: list[Any]) -> list[tuple[str, Any]]:
    """Return each item of an array, with its location for error messages."""
    if not 1 <= len(data) <= MOST_RECORDS:
        raise Refused(_("Send from 1 to {most} records at a time", most=MOST_RECORDS))
    return [(f"[{index}]", item) for index, item in enumerate(data)]


def draft(kind: Kind, data: Any, location: str = "", **options: Any) -> Draft:
    if not isinstance(data, dict):
        raise Refused([Problem(_WANTED[dict], location=location)])
    cells, problems = dict(data), []
    for column, raw in data.items():
        if raw is None or (spec := kind.spec_for(column)) is None:
            continue
        if isinstance(spec.value, values.Data):
            cells[column] = canonical(raw)
        elif complaint := _mistyped(spec.value, raw):
            problems.append(Problem(complaint, column, location))
    if not all(isinstance(column, str) for column in options.get("erase", ())):
        problems.append(Problem(_WANTED[str], "erase", location))
    if problems:
        raise Refused(problems)
    return Draft(kind, cells, location, **options)


def _mistyped(value: values.Value, raw: Any) -> Text | None:
    if isinstance(value, values.Many):
        if not isinstance(raw, list):
            return _WANTED[list]
        return next(filter(None, (_mistyped(value.item, item) for item in raw)), None)
    if isinstance(value, values.Flag):
        return None if isinstance(raw, bool) else _("This must be true or false")
    if isinstance(value, values.Number):
        if isinstance(raw, Decimal) and -int(raw.as_tuple().exponent) > _MOST_DECIMALS:
            return _("This has more than {most} decimals. Send the digits that were measured", most=_MOST_DECIMALS)
        return None if type(raw) in (int, Decimal, str) else _("This must be a number")
    if not isinstance(raw, str):
        return _WANTED[str]
    if isinstance(value, values.Choice) and raw not in value.options:
        return _("This is not one of: {names}", names=joined(value.options))
    return None

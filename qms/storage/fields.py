"""The vocabulary in which a kind of record declares its fields."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, TypedDict, Unpack

import sqlalchemy as sa
from sqlmodel import Field

from qms.core.text import Text, _, verbatim
from qms.storage import values
from qms.storage.columns import ExactMap


class Options(TypedDict, total=False):
    required: bool
    key: bool
    help: Text
    aliases: tuple[str, ...]
    group: Text
    index: bool
    managed: bool
    measured_with: tuple[str, ...]
    names: str
    mentions: str


@dataclass(frozen=True)
class Spec:
    """One field. A family stands for any number of columns, such as `temp_{}_c`, and is stored as a map."""

    label: Text
    value: values.Value
    unit: str = ""
    required: bool = False
    key: bool = False
    help: Text | None = None
    aliases: tuple[str, ...] = ()
    group: Text | None = None
    """Starts a new section of the form."""
    index: bool = False
    managed: bool = False
    """Only a service sets this field, never a form, a file or the API."""
    measured_with: tuple[str, ...] = ()
    """The kinds of instrument that could have given this value."""
    names: str = ""
    """What the field names, such as welders, if records are matched by that name and no table lists the names."""
    mentions: str = ""
    """The kind whose keys the field holds.

    Unlike `refers`, this does not block voiding. A renaming updates the field.
    """
    refers: str = ""
    """The name of the kind whose key the field holds."""
    family: str = ""
    numbered: bool = False
    """A family whose members are 2, 3 and so on, rather than names."""
    name: str = ""

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile(self.family.format(r"([2-9]|[1-9][0-9])" if self.numbered else r"([^\W_]\w{0,39})"))

    def member(self, column: str) -> str | None:
        match = self._pattern.fullmatch(column) if self.family else None
        return match[1] if match else None

    def label_of(self, column: str) -> Text:
        member = self.member(column)
        return self.label if member is None else Text("{label} {member}", label=self.label, member=member)


def _declare(spec: Spec) -> Any:
    sql = spec.value.sql
    if spec.family:
        sql = ExactMap if isinstance(spec.value, values.Number) else sa.JSON(none_as_null=True)
    searchable = bool(spec.refers) and spec.value.widget == "text" and not spec.family
    column = sa.Column(sql, nullable=not spec.required, index=spec.index or searchable, info={"spec": spec})
    return Field(default=None, sa_column=column)


def _spec(field: Any) -> Spec:
    spec: Spec = field.sa_column.info["spec"]
    return spec


def key(label: Text, **options: Unpack[Options]) -> Any:
    """A code that identifies the record, alone or with the other key fields."""
    return _declare(Spec(label, values.Words(80), **(options | {"key": True, "required": True, "index": True})))


def code(label: Text, *, evidence: bool = False, lower: bool = False, **options: Unpack[Options]) -> Any:
    return _declare(Spec(label, values.Words(evidence=evidence, lower=lower), **options))


def prose(label: Text, *, longest: int = 10_000, **options: Unpack[Options]) -> Any:
    return _declare(Spec(label, values.Prose(longest), **options))


def number(
    label: Text, unit: str = "", low: int | str | None = 0, high: int | str | None = None, **options: Unpack[Options]
) -> Any:
    """`low` and `high` reject impossible values. Limits of conformity belong in a rulebook."""
    bounds = (None if bound is None else Decimal(bound) for bound in (low, high))
    return _declare(Spec(label, values.Number(*bounds), unit, **options))


def celsius(label: Text, **options: Unpack[Options]) -> Any:
    return number(label, "°C", "-273.15", **options)


def percent(label: Text, **options: Unpack[Options]) -> Any:
    return number(label, "%", 0, 100, **options)


def whole(label: Text, unit: str = "", low: int = 0, **options: Unpack[Options]) -> Any:
    return _declare(Spec(label, values.Whole(Decimal(low)), unit, **options))


def ratio(label: Text, **options: Unpack[Options]) -> Any:
    return _declare(Spec(label, values.Ratio(), **options))


def flag(label: Text, **options: Unpack[Options]) -> Any:
    return _declare(Spec(label, values.Flag(), **options))


def choice(label: Text, among: Mapping[Any, Text], **options: Unpack[Options]) -> Any:
    return _declare(Spec(label, values.Choice(among), **options))


def codes(*names: str) -> dict[str, Text]:
    """Choices that read the same in any language."""
    return {name: verbatim(name) for name in names}


def day(label: Text, *, future: bool = False, **options: Unpack[Options]) -> Any:
    return _declare(Spec(label, values.Day(future), **options))


def moment(label: Text, **options: Unpack[Options]) -> Any:
    return _declare(Spec(label, values.Moment(), **options))


def ref(label: Text, kind: str, **options: Unpack[Options]) -> Any:
    return _declare(Spec(label, values.Words(), refers=kind, **options))


def file(label: Text, **options: Unpack[Options]) -> Any:
    return _declare(Spec(label, values.File(), refers="attachments", **options))


def data(label: Text, **options: Unpack[Options]) -> Any:
    return _declare(Spec(label, values.Data(), **options))


def many(field: Any) -> Any:
    """A field that holds a set of values. `field` declares one value: a code, a choice or a reference."""
    return _declare(replace(_spec(field), value=values.Many(_spec(field).value)))


def family(pattern: str, field: Any, *, numbered: bool = False) -> Any:
    """Any number of columns like `field`, named by `pattern`. Its members hold numbers or text."""
    return _declare(replace(_spec(field), family=pattern, numbered=numbered))


def instruments() -> Any:
    """The instruments that a record's values were measured with."""
    return many(ref(_("Instruments used"), "instruments"))


def usual_instruments() -> Any:
    return many(ref(_("Usual instruments"), "instruments", help=_("The forms for logging fill these in.")))


def notes(**options: Unpack[Options]) -> Any:
    options["aliases"] = ("note", "comment", "comments", "remarks")
    return prose(_("Notes"), **options)

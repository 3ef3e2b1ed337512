"""Declares kinds of record. A `Kind` describes a table, and converts its rows for forms, files and the ledger."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, tzinfo
from functools import cache, cached_property, lru_cache
from typing import Any, Concatenate, ParamSpec, TypeVar
from urllib.parse import unquote

import sqlalchemy as sa
from sqlmodel import Field

from qms.core.errors import NotFound, Problem
from qms.core.installed import modules
from qms.core.roles import EVERYONE, NOBODY, OFFICE, QA, Roles
from qms.core.text import Text, _, joined
from qms.rows import Row, make_row, row_maker, table_of
from qms.storage.declarations import Condition, Relevance, Sharing
from qms.storage.fields import Spec

Content = dict[str, Any]
_UNSTATED: Condition = []


class Record(Row):
    """The base of every table that the ledger covers. A record declares fields and no methods: see `qms.rows`."""

    key: str = Field(primary_key=True)
    entry: int
    """The number of the ledger entry that last wrote the row."""


P = ParamSpec("P")


R = TypeVar("R", bound=Record)


def join_key(*parts: object) -> str:
    """The key of a record that several fields identify."""
    return "|".join("" if part is None else str(part).replace("%", "%25").replace("|", "%7C") for part in parts)


@dataclass(eq=False)
class Kind:
    model: type[Record]
    name: str
    """The kind's name in commands, files, routes and the ledger."""
    singular: Text
    plural: Text
    section: Text | None = None
    """The heading under which the index of records lists the kind."""
    about: Text | None = None
    listed: tuple[str, ...] = ()
    searched: tuple[str, ...] = ()
    """The fields in which the search box looks."""
    writers: Roles = OFFICE
    """The roles that may enter records by form, file or API. With `NOBODY`, only services write them."""
    readers: Roles = EVERYONE
    when: str = ""
    """The field that dates the work."""
    sets_limits: bool = False
    """These records hold limits for other records, so only a QA manager may change verdicts through them."""
    voidable: bool = True
    numbered: str = ""
    """The prefix of the kind's automatic numbers, such as NC."""
    validate: Callable[[Any], Iterable[Problem]] | None = None
    """Finds impossible values, or combinations of values, within one row."""
    upgrades: tuple[Callable[[Content], Content], ...] = ()
    """Each function converts a ledger entry's content to the next version. A new optional field needs no upgrade."""
    applies: Condition = field(default_factory=lambda: _UNSTATED)
    """The kind is offered only to yards and hulls that meet this condition. Required if users add the kind to hulls."""
    relevance: Relevance = field(default_factory=Relevance)
    builds: Callable[[Any], Iterable[datetime]] | None = None
    """For a record of work on a hull's structure, the times at which that work was done."""
    begins_hull: bool = False
    """The key is a production number, and the first such record puts that hull in the register."""
    scraps_hull: bool = False
    """The recorded work destroys the hull."""
    part_of_hull: bool = False
    """Each record is judged as a separate subject, but a failure of its own values concerns only its hull."""
    judged_with_hull: bool = False
    """The records are not subjects. A fault in a record becomes a finding on each hull that the record stands for."""
    may_predate_hull: bool = False
    """By default a record about a hull is refused if its day is before the hull was built."""
    sharing: Sharing = field(default_factory=Sharing)
    signed: bool = False
    """A person signs these records, so none can be added while the clock is known to be wrong."""
    voided_by_qa: bool = False
    """Only services write these records, but a QA manager can void them like any other record."""
    specs: dict[str, Spec] = field(init=False)

    def __post_init__(self) -> None:
        self.table = table_of(self.model)
        self.specs = {c.name: replace(c.info["spec"], name=c.name) for c in self.table.columns if "spec" in c.info}
        self.keys = [name for name, spec in self.specs.items() if spec.key]
        if len(self.keys) > 1:
            # Within a longer key, a code such as a tank's or a test's is matched like a name.
            for name in (n for n in self.keys if self.specs[n].value.widget == "text" and not self.specs[n].refers):
                self.specs[name] = replace(self.specs[name], names=self.specs[name].names or f"{self.name}.{name}")
        self.families = [spec for spec in self.specs.values() if spec.family]
        self._columns = self.table.columns.keys()
        self._places = [(name, place) for place, name in enumerate(self._columns) if name in self.specs]
        if self.when and not self.table.c[self.when].index:
            # Lists are shown newest first, and audits ask for a period.
            sa.Index(f"ix_{self.table.name}_{self.when}", self.table.c[self.when])
        self._plain = {name: spec for name, spec in self.specs.items() if not spec.family}
        self._family_of = lru_cache(maxsize=512)(self._find_family)
        self.references = [spec for spec in self.specs.values() if spec.refers]
        self.files = [spec for spec in self.references if spec.refers == "attachments" and not spec.key]
        self.measured = [spec for spec in self.specs.values() if spec.measured_with]
        self.required = [name for name, spec in self.specs.items() if spec.required]
        self.listed_specs = [self.specs[name] for name in self.listed]
        self.version = len(self.upgrades) + 1
        sharing = self.sharing
        declared = set(self.specs if sharing.only is None else sharing.only.split())
        self.shared = declared - {"notes", *sharing.unread.split()} if self.writers else set()
        named = {*declared, *f"{sharing.unread} {sharing.places} {sharing.renewal}".split(), *sharing.group}
        named |= {each for each in sharing.reach if isinstance(each, str)}
        if unknown := (self.relevance.fields | named) - self.specs.keys():
            raise TypeError(f"{self.name} has no field called {', '.join(sorted(unknown))}")
        if self.applies is _UNSTATED and self.hull_field and self.section and self.writers:
            raise TypeError(f"{self.name} must say to which hulls it applies. For all of them, use applies=ALWAYS")

    @property
    def referred_to_as(self) -> str:
        """The name under which other kinds refer to its records."""
        return "hulls" if self.begins_hull else self.name

    @cached_property
    def hull_field(self) -> str | None:
        """The field that names the one hull to which a record belongs."""
        return "hull" if "hull" in self.specs else None

    @property
    def voiders(self) -> Roles:
        """Who may void one of its records from that record's page, or by the API."""
        return QA if self.voidable and (self.writers >= QA or self.voided_by_qa) else NOBODY

    def spec_for(self, column: str) -> Spec | None:
        """The field behind a column of a form or a file."""
        return self._plain.get(column) or self._family_of(column)[0]

    def _find_family(self, column: str) -> tuple[Spec | None, str | None]:
        return next(((spec, member) for spec in self.families if (member := spec.member(column))), (None, None))

    def key_of(self, values: Mapping[str, Any]) -> str:
        return str(values[self.keys[0]]) if len(self.keys) == 1 else join_key(*map(values.get, self.keys))

    def caption(self, key: str) -> str:
        return key if len(self.keys) == 1 else " · ".join(unquote(part) for part in key.split("|") if part)

    def content(self, row: Record) -> Content:
        """The row as the ledger holds it. Blanks are left out."""
        values: Any = row
        return {name: values[place] for name, place in self._places if values[place] is not None}

    def flatten(self, row: Record) -> dict[str, Any]:
        """The row by column, with each family spread out."""
        flat: dict[str, Any] = {}
        for name, value in self.content(row).items():
            if pattern := self.specs[name].family:
                flat |= {pattern.format(member): value[member] for member in sorted(value)}
            else:
                flat[name] = value
        return flat

    def build(self, flat: Mapping[str, Any], key: str = "", entry: int = 0) -> Any:
        values: dict[str, Any] = {"key": key, "entry": entry}
        for column, value in flat.items():
            if column in self.specs:
                values[column] = value
                continue
            spec, member = self._family_of(column)
            if spec is not None:
                values.setdefault(spec.name, {})[member] = value
        return row_maker(self.model)(map(values.get, self._columns))

    def cells(self, row: Record, zone: tzinfo) -> dict[str, str]:
        """The row as text, in the form that forms and imports read."""
        flat = self.flatten(row)
        return {name: spec.value.write(flat[name], zone) for name in flat if (spec := self.spec_for(name))}

    def upgraded(self, content: Content, version: int) -> Content:
        for upgrade in self.upgrades[version - 1 :]:
            content = upgrade(content)
        return content

    def revive(self, content: Content, version: int, key: str = "", entry: int = 0) -> Any:
        """The row that a ledger entry describes."""
        values = {}
        for name, stored in self.upgraded(content, version).items():
            load = self.specs[name].value.load
            values[name] = {m: load(v) for m, v in stored.items()} if self.specs[name].family else load(stored)
        return make_row(self.model, key=key, entry=entry, **values)

    def files_in(self, row: Record | None) -> set[str]:
        values = (getattr(row, spec.name, None) for spec in self.files)
        return {digest for value in values if value for digest in (value if isinstance(value, list) else [value])}

    def referred(self, row: Record) -> Iterable[tuple[str, str, str]]:
        """The column, kind and key of each record that the row names."""
        for spec in self.references:
            value = getattr(row, spec.name)
            if isinstance(value, dict):
                yield from ((spec.family.format(member), spec.refers, key) for member, key in value.items())
            elif value is not None:
                yield from ((spec.name, spec.refers, key) for key in (value if isinstance(value, list) else [value]))


_BY_MODEL: dict[type[Any], Kind] = {}


def _declaring(make: Callable[Concatenate[type[Record], P], Kind]) -> Callable[P, Callable[[type[R]], type[R]]]:
    """Gives the decorator the same arguments as `Kind`, so that mypy checks them."""

    def declare(*arguments: P.args, **options: P.kwargs) -> Callable[[type[R]], type[R]]:
        def register(model: type[R]) -> type[R]:
            _BY_MODEL[model] = make(model, *arguments, **options)
            return model

        return register

    return declare


kind = _declaring(Kind)
"""Declares a table as a kind of record. It takes the fields of `Kind` after `model`."""


@cache
def kinds() -> dict[str, Kind]:
    """Every kind by name. A kind comes after the kinds that it refers to."""
    modules("records")
    declared = {each.name: each for each in _BY_MODEL.values()}
    ordered: dict[str, Kind] = {}

    def visit(name: str, path: frozenset[str]) -> None:
        if name not in ordered and name not in path:
            for spec in declared[name].references:
                for target in sorted(each.name for each in declared.values() if each.referred_to_as == spec.refers) or [
                    spec.refers
                ]:
                    visit(target, path | {name})
            ordered[name] = declared[name]

    for name in sorted(declared):
        visit(name, frozenset())
    return ordered


@cache
def hull_kinds() -> list[Kind]:
    """The kinds that begin a hull. The plain hull record comes first, and the values of a later kind override it."""
    return sorted((each for each in kinds().values() if each.begins_hull), key=lambda each: each.name != "hulls")


@cache
def subjects_keyed_by_hull() -> list[str]:
    """The kinds of subject whose key is a production number: hulls, and tests of which a hull has only one."""
    return ["hulls", *(each.name for each in kinds().values() if each.sharing.group == ("hull",))]


def kind_of(model: type[Record]) -> Kind:
    return _BY_MODEL[model]


def kind_named(name: str) -> Kind:
    found = kinds().get(name)
    if found is None:
        raise NotFound(_("“{name}” is no kind of record. The kinds are: {all}", name=name, all=joined(sorted(kinds()))))
    return found


def in_order(first: str, last: str) -> Callable[[Any], Iterable[Problem]]:
    """A `validate` that refuses a range whose end lies before its start."""

    def validate(row: Any) -> Iterable[Problem]:
        start, end = getattr(row, first), getattr(row, last)
        if start is not None and end is not None and end < start:
            yield Problem(_("{end} cannot be less or earlier than {start}", start=start, end=end), last)

    return validate


def all_of(*validators: Callable[[Any], Iterable[Problem]]) -> Callable[[Any], Iterable[Problem]]:
    return lambda row: [problem for validate in validators for problem in validate(row)]

"""The yard's settings, the rulebooks that it has adopted, and the days from which new requirements apply."""

from collections.abc import Iterable
from datetime import date
from zoneinfo import available_timezones

from qms.core.errors import Problem
from qms.core.installed import modules
from qms.core.numbering import pattern_fault
from qms.core.roles import NOBODY, QA
from qms.core.standards import CLASS, OF_POLYETHYLENE, SURVEYED
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import YARD, Relevance, Sharing
from qms.storage.kinds import Record, kind

THE_YARD = "yard"
DATE_ORDERS = {"day-first": _("Day first: 03/04 is 3 April"), "month-first": _("Month first: 03/04 is 4 March")}
DECIMAL_MARKS = {"point": _("Decimal point: 1,150.5"), "comma": _("Decimal comma: 1.150,5")}


def unknown_zone(zone: str) -> list[Problem]:
    if zone in available_timezones():
        return []
    return [Problem(_("“{zone}” is no time zone. Write one like Europe/Helsinki", zone=zone), "timezone")]


def _one_yard(row: "Settings") -> Iterable[Problem]:
    yield from unknown_zone(row.timezone)
    if row.number_pattern and (fault := pattern_fault(row.number_pattern)):
        yield Problem(fault, "number_pattern")
    if row.yard != THE_YARD:
        yield Problem(_("An installation holds one yard"), "yard")


@kind(
    "settings",
    _("Yard settings"),
    _("Yard settings"),
    section=YARD,
    listed=("yard", "name", "timezone", "start_date"),
    sets_limits=True,
    voidable=False,
    validate=_one_yard,
    relevance=Relevance(only=[([CLASS, OF_POLYETHYLENE], "cold_statement heat_statement")]),
    sharing=Sharing(only="timezone start_date"),
)
class Settings(Record, table=True):
    yard: str = f.key(_("Yard"))
    name: str = f.code(_("Yard's name"), required=True)
    address: str | None = f.prose(_("Address"))
    timezone: str = f.code(_("Time zone"), required=True, help=_("Such as Asia/Jakarta or Europe/Helsinki."))
    start_date: date | None = f.day(
        _("Start date in Hullbook"), help=_("Hulls that left the yard before this day count as history.")
    )
    number_pattern: str | None = f.code(
        _("Pattern of production numbers"),
        help=_("Such as {nnn}/{yy} or {mould}-{yyyy}-{nnnn}. Blank to count on from the last number."),
    )
    cold_statement: str | None = f.prose(
        _("Prescribed statement on cold (BKI 2.A.4.2)"),
        group=_("Words for certificates"),
        help=_("Copy it from the rules. Until then, papers carry a paraphrase and say so."),
    )
    heat_statement: str | None = f.prose(_("Prescribed statement on heat (BKI 2.A.6.1)"))
    date_order: str | None = f.choice(
        _("Dates in files"),
        DATE_ORDERS,
        group=_("How the yard writes"),
        help=_("Used only for a column that does not tell by itself. Left blank, such an import stops and asks."),
    )
    decimal_mark: str | None = f.choice(_("Numbers in files"), DECIMAL_MARKS)


@kind(
    "rulebooks",
    _("Rulebook"),
    _("Rulebooks"),
    section=YARD,
    about=_("Limits and clauses as TOML. A later rulebook replaces a rule from the day on which it is adopted."),
    listed=("rulebook", "adopted_on"),
    writers=QA,
    sets_limits=True,
    applies=[SURVEYED],
)
class AdoptedRulebook(Record, table=True):
    __tablename__ = "rulebook"

    rulebook: str = f.key(_("Rulebook"))
    adopted_on: date | None = f.day(_("Applies from"), future=True)
    source: str = f.prose(_("Rules, as TOML"), longest=200_000, required=True)


@kind(
    "requirements",
    _("New requirement"),
    _("New requirements"),
    listed=("requirement", "applies_from"),
    writers=NOBODY,
    voidable=False,
)
class Requirement(Record, table=True):
    """Evidence that earlier versions of Hullbook did not require, and the day from which this yard must record it."""

    requirement: str = f.key(_("Requirement"))
    applies_from: date | None = f.day(_("Applies from"), help=_("Blank if it has applied from the start."))


_REQUIREMENTS: list[str] = []


def requirement(name: str) -> str:
    """Declares evidence that earlier versions did not require. An older yard needs it from the day of its upgrade."""
    _REQUIREMENTS.append(name)
    return name


def requirements() -> list[str]:
    modules("judges")
    return sorted(_REQUIREMENTS)


def began_later(name: str) -> str:
    """The tag of a yard that already existed when the requirement was introduced."""
    return f"since:{name}"

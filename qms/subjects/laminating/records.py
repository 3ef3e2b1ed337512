"""Lay-ups, the workshop climate and tests of the cured laminate (FIN 3.1 to 3.4)."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from itertools import combinations
from typing import Any, NamedTuple

from qms.core.errors import Problem
from qms.core.roles import STAFF
from qms.core.standards import CLASS, LAMINATED, UNCLASSED
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import LAMINATING, NOT_SHARED, Relevance, Sharing
from qms.storage.kinds import Record, all_of, in_order, kind
from qms.subjects.calibration.records import CLIMATE_METER, GAUGE, SCALE, TESTING_MACHINE
from qms.subjects.laminating.rules.laminates import GLASS_CONTENT, PROPERTIES

HAND, SPRAY, INFUSION, PREPREG = "hand", "spray", "infusion", "prepreg"
METHODS = {HAND: _("Hand lay-up"), SPRAY: _("Spray-up"), INFUSION: _("Infusion"), PREPREG: _("Pre-preg")}
STEPS = ("gelcoat_at", "started_at", "finished_at")
ROLES = ("gelcoat", "resin", "glass", "core")

ITS_HULL, A_RUN, ITS_TYPE = "hull", "run", "type"
SCOPES = {ITS_HULL: _("This hull"), A_RUN: _("A run of hulls"), ITS_TYPE: _("Every hull of its type")}


def steps_of(layup: "Layup") -> list[datetime]:
    return [at for step in STEPS if (at := getattr(layup, step))]


def _steps_in_order(row: Any) -> Iterator[Problem]:
    for first, then in combinations(STEPS, 2):
        if (earlier := getattr(row, first)) and (later := getattr(row, then)) and later < earlier:
            yield Problem(_("Gelcoat comes first, then the start of laminating, then its end"), then)
            return


@kind(
    "layups",
    _("Lay-up record"),
    _("Lay-up records"),
    section=LAMINATING,
    about=_("How, where and from which lots each hull was laminated."),
    listed=("hull", "method", "workshop", "started_at", "laminator", "resin_lot"),
    writers=STAFF,
    when="started_at",
    validate=all_of(_steps_in_order, in_order("gelcoat_min_mm", "gelcoat_max_mm")),
    builds=steps_of,
    applies=[LAMINATED],
    relevance=Relevance(
        only=[([CLASS], "method_approval")],
        optional=[
            ([UNCLASSED], "method supervisor gelcoat_at gelcoat_min_mm gelcoat_max_mm conditioned_from overlap_mm")
        ],
    ),
    sharing=NOT_SHARED,
    may_predate_hull=True,
)
class Layup(Record, table=True):
    hull: str = f.ref(_("Hull"), "hulls", key=True, required=True)
    method: str | None = f.choice(_("Method"), METHODS)
    workshop: str | None = f.code(_("Workshop"), names="workshops", help=_("As it is named in the climate log."))
    laminator: str | None = f.code(_("Laminator"), aliases=("operator",))
    supervisor: str | None = f.code(_("Supervisor"))
    method_approval: str | None = f.code(
        _("Approval of the method"), evidence=True, help=_("Only for infusion and pre-preg (FIN 3.3.12).")
    )
    gelcoat_at: datetime | None = f.moment(_("Gelcoat applied at"), group=_("Gelcoat"))
    gelcoat_lot: str | None = f.ref(_("Gelcoat lot"), "lots")
    gelcoat_kg: Decimal | None = f.number(_("Gelcoat used"), "kg", measured_with=SCALE)
    gelcoat_hardener_pct: Decimal | None = f.percent(_("Hardener in the gelcoat"), measured_with=SCALE)
    gelcoat_min_mm: Decimal | None = f.number(_("Thinnest gelcoat"), "mm", measured_with=GAUGE)
    gelcoat_max_mm: Decimal | None = f.number(_("Thickest gelcoat"), "mm", measured_with=GAUGE)
    conditioned_from: datetime | None = f.moment(_("Glass conditioned from"), group=_("Glass and core"))
    glass_lot: str | None = f.ref(_("Glass lot"), "lots")
    glass_kg: Decimal | None = f.number(_("Glass used"), "kg", measured_with=SCALE)
    overlap_mm: Decimal | None = f.number(_("Smallest overlap"), "mm")
    core_lot: str | None = f.ref(_("Core lot"), "lots")
    core_kg: Decimal | None = f.number(_("Core used"), "kg")
    started_at: datetime | None = f.moment(_("Laminating began at"), group=_("Laminating"))
    resin_lot: str | None = f.ref(_("Resin lot"), "lots")
    resin_kg: Decimal | None = f.number(_("Resin used"), "kg", measured_with=SCALE)
    hardener_pct: Decimal | None = f.percent(_("Hardener in the resin"), measured_with=SCALE)
    accelerator_pct: Decimal | None = f.percent(_("Accelerator in the resin"))
    finished_at: datetime | None = f.moment(_("Laminating ended at"), index=True)
    more_lots: dict[str, str] | None = f.family(
        "lot_{}", f.ref(_("Lot"), "lots", group=_("Further lots")), numbered=True
    )
    more_kg: dict[str, Decimal] | None = f.family("used_{}_kg", f.number(_("Used of lot"), "kg"), numbered=True)
    schedule_followed: bool | None = f.flag(_("Plies in the approved order"), group=_("Inspection"))
    laminate_sound: bool | None = f.flag(_("Free of runs and trapped air"))
    instruments: list[str] | None = f.instruments()
    notes: str | None = f.notes()


class Taken(NamedTuple):
    """A lot that went into a hull. `role` is one of `ROLES`, or blank for a further lot."""

    role: str
    lot: str | None
    kg: Decimal | None


def taken(layup: Layup) -> list[Taken]:
    """Gelcoat, resin and glass count even when blank, so that their absence shows. So does any weight without a lot."""
    lots, weights = layup.more_lots or {}, layup.more_kg or {}
    named = [Taken(role, getattr(layup, f"{role}_lot"), getattr(layup, f"{role}_kg")) for role in ROLES]
    more = [Taken("", lots.get(n), weights.get(n)) for n in sorted(lots.keys() | weights.keys(), key=int)]
    return [each for each in named if each.role != "core" or each.lot or each.kg] + more


@kind(
    "workshops",
    _("Workshop"),
    _("Workshops"),
    section=LAMINATING,
    about=_("A workshop needs a record only to have its usual instruments filled in."),
    listed=("workshop", "usual_instruments"),
    applies=[LAMINATED],
    sharing=NOT_SHARED,
)
class Workshop(Record, table=True):
    workshop: str = f.key(_("Workshop"), names="workshops", help=_("As it is named in the climate log."))
    usual_instruments: list[str] | None = f.usual_instruments()


@kind(
    "climate",
    _("Climate reading"),
    _("Climate log"),
    section=LAMINATING,
    about=_("A workshop's temperature and humidity, through lay-up and cure."),
    listed=("workshop", "read_at", "temperature_c", "humidity_pct"),
    writers=STAFF,
    when="read_at",
    applies=[LAMINATED],
    sharing=Sharing(unread="source_file", reach=("workshop",)),
    judged_with_hull=True,
)
class ClimateReading(Record, table=True):
    __tablename__ = "climate_reading"

    workshop: str = f.key(_("Workshop"), names="workshops")
    read_at: datetime = f.moment(_("Time"), key=True, required=True, index=True, aliases=("time", "timestamp"))
    temperature_c: Decimal | None = f.celsius(_("Temperature"), aliases=("temp_c",), measured_with=CLIMATE_METER)
    humidity_pct: Decimal | None = f.percent(
        _("Relative humidity"), aliases=("humidity", "rh", "rh_pct"), measured_with=CLIMATE_METER
    )
    source_file: str | None = f.file(_("Logger's file"))
    instruments: list[str] | None = f.instruments()


def _possible(row: Any) -> Iterator[Problem]:
    if row.property == GLASS_CONTENT and row.value is not None and row.value > 100:
        yield Problem(_("{value} cannot be true: the most is {limit}", value=row.value, limit=100), "value")
    for end in ("run_from", "run_to"):
        if row.stands_for == A_RUN and getattr(row, end) is None:
            yield Problem(_("A run needs its first and its last hull"), end)
        elif row.stands_for in (None, ITS_HULL) and getattr(row, end) is not None:
            yield Problem(_("Only a test that stands for a run names a first and a last hull"), end)


@kind(
    "laminate-tests",
    _("Laminate specimen"),
    _("Laminate specimens"),
    section=LAMINATING,
    about=_("One specimen of a test of strength, stiffness or glass content."),
    listed=("hull", "tested_on", "test", "property", "specimen", "value"),
    writers=STAFF,
    when="tested_on",
    validate=_possible,
    applies=[LAMINATED],
    sharing=Sharing(
        unread="laboratory source_file obtained",
        reach=("hull",),
        places="stands_for run_from run_to",
        group=("hull", "tested_on", "test"),
        judged_as="hulls",
        when=lambda specimens: any(row.stands_for in (A_RUN, ITS_TYPE) for row in specimens),
    ),
    may_predate_hull=True,
    judged_with_hull=True,
)
class Specimen(Record, table=True):
    __tablename__ = "laminate_specimen"

    hull: str = f.ref(
        _("Hull"), "hulls", key=True, required=True, help=_("The hull that the specimens came from or were made with.")
    )
    tested_on: date = f.day(_("Tested on"), key=True, required=True)
    test: str | None = f.code(_("Test number"), key=True, help=_("Tells apart two tests of one hull on one day."))
    property: str = f.choice(
        _("Property"), {name: each.label for name, each in PROPERTIES.items()}, key=True, required=True
    )
    specimen: str = f.code(_("Specimen"), key=True, required=True)
    value: Decimal | None = f.number(
        _("Value"), help=_("In MPa, or in % by weight for glass content."), measured_with=TESTING_MACHINE
    )
    stands_for: str | None = f.choice(_("Stands for"), SCOPES, index=True, group=_("Hulls that the test stands for"))
    run_from: str | None = f.ref(_("First hull of the run"), "hulls")
    run_to: str | None = f.ref(_("Last hull of the run"), "hulls")
    laboratory: str | None = f.code(_("Laboratory"), group=_("Source"))
    source_file: str | None = f.file(_("Report or machine's file"), aliases=("report", "report_file"))
    obtained: str | None = f.prose(_("How the value was obtained"), longest=2000)
    instruments: list[str] | None = f.instruments()

"""Judges each laminated hull's lay-up record, and links the hull to its lots."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial

import sqlalchemy as sa
from sqlmodel import col

from qms.records import materials as m
from qms.records.derived import HullState, Link, made_on
from qms.records.designs import LAMINATED, HullType
from qms.records.kinds import kind_of
from qms.records.laminating import METHODS, SPRAY, Layup, Taken, taken
from qms.records.materials import ApprovalConfirmation, Lot, Material, MaterialRenewal
from qms.rules import layup as rules
from qms.rules import lots as lot_rules
from qms.rules.checks import MISSING, NO_LIMITS, PASS, Check, Limits, Part, Source, absent
from qms.rules.grades import as_approved
from qms.rules.standards import stricter
from qms.text import _
from qms.yard.changes import Change, versions
from qms.yard.judging import Judge, Judged, linked, own, through
from qms.yard.layups import FITS, ROLE_NAMES
from qms.yard.materials import confirmed_approval
from qms.yard.reader import Reader
from qms.yard.standards import rule_for, standards_of
from qms.yard.trace import rests_on_lot

LAMINATED_HULLS = sa.select(col(HullState.key)).where(col(HullState.process) == LAMINATED)
_GELCOAT = [name for name in kind_of(Layup).specs if name.startswith("gelcoat")]
_RANGES = ("hardener_min_pct", "hardener_max_pct", "accelerator_min_pct", "accelerator_max_pct")


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    states = [state for state in book.by_key(HullState, keys).values() if state.process == LAMINATED]
    layups = book.by_key(Layup, (state.key for state in states))
    lots = book.by_key(Lot, (each.lot for layup in layups.values() for each in taken(layup)))
    for state in states:
        if layup := layups.get(state.key):
            links = [link for _role, lot, kg in taken(layup) if lot for link in rests_on_lot(state.key, lots[lot], kg)]
            yield Judged(state.key, _checks(book, state, layup, lots), links)
        else:
            rule = rule_for(book, "layup.record", state.built_on, standards_of(state))
            yield Judged(state.key, [absent(rule, _("The lay-up is not recorded"))])


def _checks(book: Reader, state: HullState, layup: Layup, lots: Mapping[str, Lot]) -> list[Check | None]:
    standards, used, day = standards_of(state), taken(layup), made_on(state)
    materials = [book.every(Material)[key] for key in sorted({lots[each.lot].material for each in used if each.lot})]
    gelcoats, resins = ([row for row in materials if row.kind == kind] for kind in (m.GELCOAT, m.RESIN))
    rule, doses = partial(rule_for, book, day=day, standards=standards), list(_doses(layup, gelcoats, resins))
    thickness = layup.gelcoat_min_mm, layup.gelcoat_max_mm
    coated = standards.classed or any(getattr(layup, name) is not None for name in _GELCOAT)
    design, by_yard = book.every(HullType)[state.type], None
    if standards.own:
        limits = {"min_mm": design.gelcoat_min_mm, "max_mm": design.gelcoat_max_mm}
        own = rule("layup.gelcoat").stated_in(_("Hull type {type}", type=state.type), **limits)
        by_yard = rules.gelcoat(own, *thickness)
    asked = [each for each in used if each.role != "gelcoat" or coated or by_yard]
    uses = lot_rules.uses(
        rule("layup.lots"), [_use(book, state, layup, each, lots.get(each.lot or "")) for each in asked]
    )
    workmanship = rules.workmanship(rule("layup.workmanship"), layup.schedule_followed, layup.laminate_sound)
    if not standards.classed:
        stated = [dose for dose in doses if dose.limits != NO_LIMITS]
        data_sheets = rule("layup.hardener").stated_in(_("The materials' data sheets"))
        return [uses, by_yard, rules.hardener(data_sheets, stated) if stated else None, workmanship]
    elongations = ({row.key: row.elongation_pct for row in rows} for rows in (gelcoats, resins))
    toughness: Check | None = rules.gelcoat_toughness(rule("layup.gelcoat-toughness"), *elongations)
    if (
        gelcoats
        and resins
        and all(row.elongation_pct is not None or confirmed_approval(book, row) for row in gelcoats + resins)
    ):
        toughness = as_approved(toughness)
    return [
        rules.method(rule("layup.method"), layup.method, METHODS.get(layup.method or ""), layup.method_approval),
        uses,
        stricter(rules.gelcoat(rule("layup.gelcoat"), *thickness), by_yard),
        rules.gelcoat_wait(rule("layup.gelcoat-wait"), layup.gelcoat_at, layup.started_at),
        toughness,
        rules.conditioning(rule("layup.conditioning"), layup.conditioned_from, layup.started_at),
        rules.overlap(rule("layup.overlap"), layup.overlap_mm, layup.method == SPRAY),
        rules.hardener(rule("layup.hardener"), doses),
        workmanship,
    ]


def _use(book: Reader, state: HullState, layup: Layup, each: Taken, lot: Lot | None) -> Part:
    said = {"role": ROLE_NAMES[each.role], "lot": each.lot}
    if lot is None:
        return Part(MISSING, _("The lot of {role} is not recorded", role=said["role"])).named("lot", each.role)
    kind = book.every(Material)[lot.material].kind
    if kind not in FITS[each.role]:
        return lot_rules.wrong_kind(lot.key, each.role, _("Lot {lot} is not {role}", **said))
    times = [layup.gelcoat_at] if kind == m.GELCOAT else [layup.started_at, layup.finished_at]
    if kind in m.GLASS:
        times.append(layup.conditioned_from)
    days = sorted(book.calendar.day(at) for at in times if at)
    if not days and standards_of(state).classed:
        said_when = _("When lot {lot} was used is not recorded", lot=lot.key)
        return Part(MISSING, said_when).named("when", sources=[Source("lots", lot.key)])
    days = days or [made_on(state)]
    parts = [lot_rules.use(lot.key, day, lot.received_on, lot.use_by) for day in days]
    return next((part for part in parts if part.verdict is not PASS), parts[0])


def _doses(layup: Layup, gelcoats: Sequence[Material], resins: Sequence[Material]) -> Iterator[rules.Dose]:
    mixes = ((gelcoats, "gelcoat", layup.gelcoat_hardener_pct), (resins, "resin", layup.hardener_pct))
    for rows, role, pct in mixes:
        if not rows:
            yield rules.Dose(role, _("Hardener in {material}", material=ROLE_NAMES[role]), pct, Limits())
        for row in rows:
            limits = Limits(row.hardener_min_pct, row.hardener_max_pct)
            yield rules.Dose(f"hardener:{row.key}", _("Hardener in {material}", material=row.key), pct, limits)
    for row in resins:
        limits = Limits(row.accelerator_min_pct, row.accelerator_max_pct)
        if layup.accelerator_pct or limits != Limits():
            yield rules.Dose(
                f"accelerator:{row.key}",
                _("Accelerator in {material}", material=row.key),
                layup.accelerator_pct,
                limits,
            )


def _made_of(book: Reader, changes: Sequence[Change]) -> list[str]:
    materials = (row.material for row in versions(changes))
    return [link.unit for link in book.among(Link, "subject", materials, subject_kind="materials", judge="layup")]


def laminated(_book: Reader, changes: Sequence[Change]) -> list[str]:
    return [state.key for state in versions(changes) if state.process == LAMINATED]


LAYUP = Judge(
    "layup",
    "hulls",
    _run,
    LAMINATED_HULLS,
    {
        HullState: laminated,
        Layup: own(),
        Lot: linked("layup", "lots", "material", "received_on", "use_by"),
        Material: linked("layup", "materials", "kind", "elongation_pct", "approved_from", "approved_until", *_RANGES),
        MaterialRenewal: _made_of,
        ApprovalConfirmation: _made_of,
        HullType: through(HullState, "type", "gelcoat_min_mm", "gelcoat_max_mm"),
    },
    order=10,
    evidence=(Layup,),
)

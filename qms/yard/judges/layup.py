"""Judges each laminated hull's lay-up record, and links the hull to its lots."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import sqlalchemy as sa
from sqlmodel import col

from qms.records import materials as m
from qms.records.derived import HullState
from qms.records.designs import LAMINATED
from qms.records.laminating import METHODS, SPRAY, Layup, Taken, taken
from qms.records.materials import Lot, Material
from qms.rules import layup as rules
from qms.rules import lots as lot_rules
from qms.rules.checks import FAIL, MISSING, PASS, Check, Limits, Part, absent
from qms.text import _
from qms.yard.changes import Change, versions
from qms.yard.facts import rules_on
from qms.yard.judging import Judge, Judged, linked, own
from qms.yard.layups import FITS, ROLE_NAMES
from qms.yard.reader import Reader
from qms.yard.trace import rests_on_lot

LAMINATED_HULLS = sa.select(col(HullState.key)).where(col(HullState.process) == LAMINATED)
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
            yield Judged(
                state.key, [absent(book.rules("layup.record", state.built_on), _("The lay-up is not recorded"))]
            )


def _checks(book: Reader, state: HullState, layup: Layup, lots: Mapping[str, Lot]) -> list[Check | None]:
    rule, used = rules_on(book, state.built_on), taken(layup)
    materials = [book.every(Material)[key] for key in sorted({lots[each.lot].material for each in used if each.lot})]
    gelcoats, resins = ([row for row in materials if row.kind == kind] for kind in (m.GELCOAT, m.RESIN))
    elongations = ({row.key: row.elongation_pct for row in rows} for rows in (gelcoats, resins))
    return [
        rules.method(rule("layup.method"), layup.method, METHODS.get(layup.method or ""), layup.method_approval),
        lot_rules.uses(rule("layup.lots"), [_use(book, layup, each, lots.get(each.lot or "")) for each in used]),
        rules.gelcoat(rule("layup.gelcoat"), layup.gelcoat_min_mm, layup.gelcoat_max_mm),
        rules.gelcoat_wait(rule("layup.gelcoat-wait"), layup.gelcoat_at, layup.started_at),
        rules.gelcoat_toughness(rule("layup.gelcoat-toughness"), *elongations),
        rules.conditioning(rule("layup.conditioning"), layup.conditioned_from, layup.started_at),
        rules.overlap(rule("layup.overlap"), layup.overlap_mm, layup.method == SPRAY),
        rules.hardener(rule("layup.hardener"), list(_doses(layup, gelcoats, resins))),
        rules.workmanship(rule("layup.workmanship"), layup.schedule_followed, layup.laminate_sound),
    ]


def _use(book: Reader, layup: Layup, each: Taken, lot: Lot | None) -> Part:
    said = {"role": ROLE_NAMES[each.role], "lot": each.lot}
    if lot is None:
        return Part(MISSING, _("The lot of {role} is not recorded", role=said["role"]))
    kind = book.every(Material)[lot.material].kind
    if kind not in FITS[each.role]:
        return Part(FAIL, _("Lot {lot} is not {role}", **said))
    times = [layup.gelcoat_at] if kind == m.GELCOAT else [layup.started_at, layup.finished_at]
    if kind in m.GLASS:
        times.append(layup.conditioned_from)
    days = sorted(book.calendar.day(at) for at in times if at)
    if not days:
        return Part(MISSING, _("When lot {lot} was used is not recorded", lot=lot.key))
    parts = [lot_rules.use(lot.key, day, lot.received_on, lot.use_by) for day in days]
    return next((part for part in parts if part.verdict is not PASS), parts[0])


def _doses(layup: Layup, gelcoats: Sequence[Material], resins: Sequence[Material]) -> Iterator[rules.Dose]:
    mixes = ((gelcoats, "gelcoat", layup.gelcoat_hardener_pct), (resins, "resin", layup.hardener_pct))
    for rows, role, pct in mixes:
        if not rows:
            yield rules.Dose(_("Hardener in {material}", material=ROLE_NAMES[role]), pct, Limits())
        for row in rows:
            limits = Limits(row.hardener_min_pct, row.hardener_max_pct)
            yield rules.Dose(_("Hardener in {material}", material=row.key), pct, limits)
    for row in resins:
        limits = Limits(row.accelerator_min_pct, row.accelerator_max_pct)
        if layup.accelerator_pct or limits != Limits():
            yield rules.Dose(_("Accelerator in {material}", material=row.key), layup.accelerator_pct, limits)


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
        Material: linked("layup", "materials", "kind", "elongation_pct", *_RANGES),
    },
    order=10,
)

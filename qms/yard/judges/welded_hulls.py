"""Judges a hull's welds as a whole, and links the hull to their lots."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState
from qms.records.designs import WELDED
from qms.records.materials import ROD, SHEET, Lot, Material
from qms.records.procedures import BUTT, Procedure
from qms.records.welds import Weld, WeldSignoff
from qms.rules import lots as lot_rules
from qms.rules import welds as rules
from qms.rules.checks import MISSING, Check, Part, Source, merged
from qms.text import Text, _
from qms.yard.judging import Judge, Judged, linked, own, through
from qms.yard.reader import Reader
from qms.yard.standards import rule_for, standards_of
from qms.yard.trace import rests_on_lot

_JUDGE = "welded-hull"


def _lots_named(weld: Weld) -> list[tuple[str, str]]:
    """The kind of material that each of the weld's lots should be, and the lot."""
    sheets = [weld.sheet_lot, *(weld.more_sheet_lots or {}).values()]
    return [(kind, lot) for kind, lots in ((SHEET, sheets), (ROD, [weld.rod_lot])) for lot in lots if lot]


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    by_hull, signed = book.grouped(Weld, "hull", keys), book.grouped(WeldSignoff, "hull", keys)
    lots = book.by_key(Lot, (lot for welds in by_hull.values() for w in welds for _kind, lot in _lots_named(w)))
    for hull, state in book.by_key(HullState, keys).items():
        welds = sorted(by_hull.get(hull, []), key=lambda weld: (weld.welded_at, weld.key))
        checks = _signed(book, state, welds, signed.get(hull, [])) if state.process == WELDED else []
        if parts := merged(_uses(book, state, welds, lots)):
            checks.append(lot_rules.uses(rule_for(book, "lot.use", state.built_on, standards_of(state)), parts))
        used = {lot for weld in welds for _kind, lot in _lots_named(weld)}
        yield Judged(hull, checks, [link for lot in used for link in rests_on_lot(hull, lots[lot])])


def _signed(book: Reader, state: HullState, welds: Sequence[Weld], signoffs: Sequence[WeldSignoff]) -> list[Check]:
    day, last = book.calendar.day, max(signoffs, key=lambda row: (row.signed_at, len(row.key), row.key), default=None)
    signature = rules.Signature(last.signed_by, day(last.signed_at), last.welds) if last else None
    rule = partial(rule_for, book, day=state.built_on, standards=standards_of(state))
    checks = [rules.all_recorded(rule("weld.record"), [weld.key for weld in welds], signature)]
    if signoffs:
        flawed = [(day(row.signed_at), Source("weld-signoffs", row.key)) for row in signoffs if not row.surface_ok]
        checks.append(rules.surface(rule("weld.surface"), flawed))
    return checks


def _uses(book: Reader, state: HullState, welds: Sequence[Weld], lots: Mapping[str, Lot]) -> Iterator[Part]:
    cut_out = {weld.replaces for weld in welds}
    for weld in welds:
        parts = [_use(book, weld, kind, lots[key]) for kind, key in _lots_named(weld)]
        if weld.key not in cut_out:
            parts += [Part(MISSING, said, id=kind) for kind, said in _lots_lacking(book, state, weld)]
        yield from (part.named(part.id, sources=[Source("welds", weld.key)]) for part in parts)


def _use(book: Reader, weld: Weld, kind: str, lot: Lot) -> Part:
    if book.every(Material)[lot.material].kind == kind:
        return lot_rules.use(lot.key, book.calendar.day(weld.welded_at), lot.received_on, lot.use_by)
    if kind == SHEET:
        return lot_rules.wrong_kind(lot.key, kind, _("Lot {lot} is not polyethylene sheet", lot=lot.key))
    return lot_rules.wrong_kind(lot.key, kind, _("Lot {lot} is not welding rod", lot=lot.key))


def _lots_lacking(book: Reader, hull: HullState, weld: Weld) -> Iterator[tuple[str, Text]]:
    """A weld on a moulded hull joins no sheet, and a butt weld takes no rod."""
    if weld.sheet_lot is None and hull.process == WELDED:
        yield SHEET, _("The sheet lot of weld {weld} is not recorded", weld=weld.key)
    procedure = book.every(Procedure).get(weld.procedure or "")
    if weld.rod_lot is None and not (procedure and procedure.process == BUTT):
        yield ROD, _("The rod lot of weld {weld} is not recorded", weld=weld.key)


WELDED_HULLS = Judge(
    _JUDGE,
    "hulls",
    _run,
    sa.select(col(HullState.key)).where(
        sa.or_(col(HullState.process) == WELDED, col(HullState.key).in_(sa.select(col(Weld.hull))))
    ),
    {
        # A new moulded hull has no welds yet, and any that come with it are watched themselves.
        HullState: lambda _book, changes: [c.row.key for c in changes if c.old or c.new.process == WELDED],
        Weld: own("hull"),
        WeldSignoff: own("hull"),
        Procedure: through(Weld, "procedure", "process", take="hull"),
        Lot: linked(_JUDGE, "lots", "material", "received_on", "use_by"),
        Material: linked(_JUDGE, "materials", "kind"),
    },
    order=10,
    evidence=(Weld,),
)

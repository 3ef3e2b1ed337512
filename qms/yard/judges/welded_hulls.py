"""Judges a hull's welds as a whole, and links the hull to their lots."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState
from qms.records.designs import WELDED
from qms.records.materials import ROD, SHEET, Lot, Material
from qms.records.procedures import BUTT, Procedure
from qms.records.welds import Weld, WeldSignoff
from qms.rules import lots as lot_rules
from qms.rules import welds as rules
from qms.rules.checks import FAIL, MISSING, Check, Part
from qms.text import _
from qms.yard.judging import Judge, Judged, linked, own, through
from qms.yard.reader import Reader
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
        if parts := {part.label.english: part for part in _uses(book, state, welds, lots)}:
            checks.append(lot_rules.uses(book.rules("lot.use", state.built_on), list(parts.values())))
        used = {lot for weld in welds for _kind, lot in _lots_named(weld)}
        yield Judged(hull, checks, [link for lot in used for link in rests_on_lot(hull, lots[lot])])


def _signed(book: Reader, state: HullState, welds: Sequence[Weld], signoffs: Sequence[WeldSignoff]) -> list[Check]:
    day, last = book.calendar.day, max(signoffs, key=lambda row: (row.signed_at, len(row.key), row.key), default=None)
    signature = rules.Signature(last.signed_by, day(last.signed_at), last.welds) if last else None
    checks = [rules.all_recorded(book.rules("weld.record", state.built_on), [weld.key for weld in welds], signature)]
    if signoffs:
        flawed = [day(row.signed_at) for row in signoffs if not row.surface_ok]
        checks.append(rules.surface(book.rules("weld.surface", state.built_on), flawed))
    return checks


def _uses(book: Reader, state: HullState, welds: Sequence[Weld], lots: Mapping[str, Lot]) -> Iterator[Part]:
    cut_out = {weld.replaces for weld in welds}
    for weld in welds:
        for kind, key in _lots_named(weld):
            lot = lots[key]
            if book.every(Material)[lot.material].kind == kind:
                yield lot_rules.use(key, book.calendar.day(weld.welded_at), lot.received_on, lot.use_by)
            elif kind == SHEET:
                yield Part(FAIL, _("Lot {lot} is not polyethylene sheet", lot=key))
            else:
                yield Part(FAIL, _("Lot {lot} is not welding rod", lot=key))
        if weld.key in cut_out:
            continue
        # A weld on a moulded hull joins no sheet, and a butt weld takes no rod.
        if weld.sheet_lot is None and state.process == WELDED:
            yield Part(MISSING, _("The sheet lot of weld {weld} is not recorded", weld=weld.key))
        procedure = book.every(Procedure).get(weld.procedure or "")
        if weld.rod_lot is None and not (procedure and procedure.process == BUTT):
            yield Part(MISSING, _("The rod lot of weld {weld} is not recorded", weld=weld.key))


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
)

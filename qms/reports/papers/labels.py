"""Labels with a QR code that opens the record's page. A label shows no status, since the status may change."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from qms.core.errors import Refused
from qms.core.paths import record_path
from qms.core.text import Text, _, abbreviated_list
from qms.register.materials import Lot
from qms.register.types import Mould
from qms.reports.pdf.render import typeset
from qms.rows import Row
from qms.storage.derived import HullState
from qms.storage.read import ReadTransaction

PER_SHEET, MOST = 21, 1000


class Sort(NamedTuple):
    name: Text
    kind_name: str
    model: type[Row]
    lines: Callable[[Any], Sequence[object]]


def _delivery(lot: Lot) -> list[object]:
    return [lot.material, lot.supplier_lot, _("Received {day}", day=lot.received_on)]


SORTS = {
    "hulls": Sort(
        _("Hull"), "hulls", HullState, lambda h: [h.type, h.mould and _("Mould {code}", code=h.mould), h.built_on]
    ),
    "lots": Sort(
        _("Lot"), "lots", Lot, lambda lot: [*_delivery(lot), lot.use_by and _("Use by {day}", day=lot.use_by)]
    ),
    "samples": Sort(_("Kept sample of lot"), "lots", Lot, lambda lot: [*_delivery(lot), lot.sample_location]),
    "moulds": Sort(_("Mould"), "moulds", Mould, lambda mould: [mould.type]),
}


def labels(
    tx: ReadTransaction, sort: Sort, codes: Sequence[str], address: str, *, roll: bool = False, skip: int = 0
) -> bytes:
    """`address` is the server's URL. `skip` leaves the first labels blank, for a sheet that is partly used."""
    if not codes:
        raise Refused(_("Give at least one code"), "codes")
    if len(codes) > MOST:
        raise Refused(_("At most {most} labels can be made at once", most=MOST), "codes")
    rows = tx.by_key(sort.model, codes)
    if unknown := [code for code in codes if code not in rows]:
        raise Refused(_("Not on record: {codes}", codes=abbreviated_list(unknown)), "codes")
    made = [
        {
            "what": sort.name,
            "code": code,
            "lines": [*filter(None, sort.lines(rows[code])), tx.settings.name],
            "qr": _qr(address.rstrip("/") + record_path(sort.kind_name, code)),
        }
        for code in codes
    ]
    return typeset("labels.typ", {"title": _("Labels"), "roll": roll, "labels": [None] * (0 if roll else skip) + made})


def _qr(url: str) -> str:
    import segno

    # Error correction level M can still be read with a seventh of the code damaged.
    return segno.make_qr(url, error="m").svg_inline(omitsize=True, light="#fff").replace("<svg", _SVG, 1)


_SVG = '<svg xmlns="http://www.w3.org/2000/svg"'

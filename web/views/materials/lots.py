"""The way from supplier to customer, on the pages of lots and of hulls."""

from collections import Counter

from flask import render_template, request

from qms.core.codes import natural
from qms.gate.customers import customers_of
from qms.gate.trace import destinations, lots_of, whereabouts
from qms.register.materials import Lot
from qms.storage.derived import HullState
from web.common.context import reading
from web.common.slots import panel

_MOST_SQUARES, _MOST_NAMED = 500, 200


@panel("lots", 15, shows=("mouldings", "layups"))
def hulls_and_stock(lot: Lot) -> str:
    stock, status, customers = whereabouts(reading(), lot)
    groups, by_status = destinations(customers), dict[str, list[str]]()
    for hull in stock.hulls:
        by_status.setdefault(status[hull], []).append(hull)
    return render_template(
        "materials/lot_panel.html",
        lot=lot,
        stock=stock,
        destinations=groups,
        status_of=status,
        counts=[Counter(map(status.get, group.hulls)) for group in groups] if len(status) > _MOST_SQUARES else None,
        by_status=by_status,
        most=len(status) if "all" in request.args else _MOST_NAMED,
    )


@panel("hulls", 80)
def from_supplier_to_customer(hull: HullState) -> str | None:
    tx = reading()
    lots = sorted(tx.by_key(Lot, lots_of(tx, hull.key)).values(), key=lambda lot: natural(lot.key))
    customer = customers_of(tx, [hull.key]).get(hull.key)
    return render_template("materials/hull_trace.html", hull=hull, lots=lots, customer=customer) if lots else None

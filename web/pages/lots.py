"""What a lot's page adds: its hulls, and what is left of it."""

from flask import render_template

from qms.records.derived import HullState
from qms.records.materials import Lot
from qms.yard.trace import stocks
from web.context import reading
from web.slots import panel


@panel("lots", 20, shows=("mouldings", "layups"))
def hulls_and_stock(lot: Lot) -> str:
    stock = stocks(reading(), [lot])[lot.key]
    states = reading().by_key(HullState, stock.hulls)
    by_status: dict[str, list[str]] = {}
    for hull in stock.hulls:
        by_status.setdefault(states[hull].status, []).append(hull)
    return render_template("panels/lot.html", lot=lot, stock=stock, by_status=by_status)

"""The way from supplier to customer, on the pages of lots and of hulls."""

from collections import Counter
from html import escape

from flask import render_template
from markupsafe import Markup

from qms.ordering import natural
from qms.records.derived import HullState
from qms.records.materials import Lot
from qms.yard.trace import customers_of, destinations, lots_of, stocks
from web.context import reading
from web.links import url_to
from web.slots import panel

_MOST_SQUARES = 500


@panel("lots", 15, shows=("mouldings", "layups"))
def hulls_and_stock(lot: Lot) -> str:
    stock = stocks(reading(), [lot])[lot.key]
    groups = destinations(reading(), stock.hulls)
    status = dict(reading().picked(HullState, ("key", "status"), "key", stock.hulls))
    by_status: dict[str, list[str]] = {}
    for hull in stock.hulls:
        by_status.setdefault(status[hull], []).append(hull)
    return render_template(
        "panels/lot.html",
        lot=lot,
        stock=stock,
        destinations=groups,
        status_of=status,
        chips={name: _chips(hulls) for name, hulls in by_status.items()},
        counts=[Counter(map(status.get, group.hulls)) for group in groups] if len(status) > _MOST_SQUARES else None,
        by_status=by_status,
    )


def _chips(hulls: list[str]) -> Markup:
    """A lot may have thousands of hulls, too many for a loop in a template."""
    return Markup("".join(f'<li><a href="{escape(url_to("hulls", hull))}">{escape(hull)}</a></li>' for hull in hulls))


@panel("hulls", 80)
def from_supplier_to_customer(hull: HullState) -> str | None:
    book = reading()
    lots = sorted(book.by_key(Lot, lots_of(book, hull.key)).values(), key=lambda lot: natural(lot.key))
    customer = customers_of(book, [hull.key]).get(hull.key)
    return render_template("charts/hull_trace.html", hull=hull, lots=lots, customer=customer) if lots else None

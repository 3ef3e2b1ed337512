"""On an instrument's page: whether it may be used today, and what it measured."""

from flask import render_template

from qms.records.instruments import Instrument
from qms.rules.instruments import in_calibration
from qms.yard.instruments import histories, latest_uses, measuring_kinds
from web.context import actor, reading
from web.slots import panel


@panel("instruments", 10)
def standing(row: Instrument) -> str:
    book = reading()
    history = histories(book, [row.key])[row.key]
    part, _cause = in_calibration(row.key, history, book.calendar.today)
    used = [(kind, latest_uses(book, kind, row.key)) for kind in measuring_kinds() if actor().may(kind.readers)]
    last = history[-1] if history else None
    return render_template("panels/instrument.html", verdict=part.verdict, last=last, instrument=row, used=used)

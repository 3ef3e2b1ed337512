"""On an instrument's page: whether it may be used today, and what it measured."""

from flask import render_template

from qms.subjects.calibration.records import Instrument
from qms.subjects.calibration.rules import in_calibration
from qms.subjects.calibration.services import histories, latest_uses, measuring_kinds
from web.common.context import actor, reading
from web.common.slots import panel


@panel("instruments", 10)
def calibration_panel(row: Instrument) -> str:
    tx = reading()
    history = histories(tx, [row.key])[row.key]
    part, _cause = in_calibration(row.key, history, tx.calendar.today)
    used = [(kind, latest_uses(tx, kind, row.key)) for kind in measuring_kinds() if actor().may(kind.readers)]
    last = history[-1] if history else None
    return render_template(
        "calibration/instrument_panel.html", verdict=part.verdict, last=last, instrument=row, used=used
    )

"""Tasks for the Today page about values that drift."""

from collections.abc import Iterator
from datetime import timedelta
from urllib.parse import urlencode

from qms.core.text import _, abbreviated_list
from qms.gate.agenda import Task, Urgency
from qms.register.types import Mould
from qms.storage.read import ReadTransaction
from qms.subjects.moulding.control_charts import drifts
from qms.subjects.moulding.recipes import recipe_on

_IN_USE = timedelta(days=30)


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    today = tx.calendar.today
    for mould in tx.every(Mould).values():
        recipe = None if mould.retired else recipe_on(tx, mould.type, today)
        drifting = [each for each in drifts(tx, mould, recipe) if each.day >= today - _IN_USE] if recipe else []
        if not drifting:
            continue
        # One cause often moves several values, so a mould gets one line.
        band, drift, _day = drifting[0]
        arguments = {"mould": mould.key, "value": band.label, "pattern": drift.pattern}
        if len(drifting) > 1:
            values = abbreviated_list((each.band.label for each in drifting), 3)
            text = _("{mould}: several values are drifting: {values}", mould=mould.key, values=values)
        elif drift.rising:
            text = _("{mould}: {value} is drifting up: {pattern}", **arguments)
        else:
            text = _("{mould}: {value} is drifting down: {pattern}", **arguments)
        yield Task(Urgency.DRIFT, text, f"/charts?{urlencode({'mould': mould.key})}#{band.column}")

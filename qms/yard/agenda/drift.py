from collections.abc import Iterator
from datetime import timedelta
from urllib.parse import urlencode

from qms.records.designs import Mould
from qms.text import _, some
from qms.yard.agenda import Task, Urgency
from qms.yard.process import series_of
from qms.yard.reader import Reader
from qms.yard.recipes import recipe_on

_IN_USE = timedelta(days=30)


def tasks(book: Reader) -> Iterator[Task]:
    today = book.calendar.today
    for mould in book.every(Mould).values():
        recipe = None if mould.retired else recipe_on(book, mould.type, today)
        drifting = [
            (series.band, series.drift)
            for series in (series_of(book, mould, recipe) if recipe else ())
            if series.drift and series.hulls[-1].built_on >= today - _IN_USE
        ]
        if not drifting:
            continue
        # One cause often moves several values, so a mould gets one line.
        band, drift = drifting[0]
        said = {"mould": mould.key, "value": band.label, "pattern": drift.pattern}
        if len(drifting) > 1:
            values = some((band.label for band, _drift in drifting), 3)
            text = _("{mould}: several values are drifting: {values}", mould=mould.key, values=values)
        elif drift.rising:
            text = _("{mould}: {value} is drifting up: {pattern}", **said)
        else:
            text = _("{mould}: {value} is drifting down: {pattern}", **said)
        yield Task(Urgency.DRIFT, text, f"/charts?{urlencode({'mould': mould.key})}#{band.column}")

from collections.abc import Iterator
from datetime import timedelta
from urllib.parse import urlencode

from qms.records.designs import Mould
from qms.text import _
from qms.yard.agenda import Task, Urgency
from qms.yard.process import series_of
from qms.yard.reader import Reader
from qms.yard.recipes import recipe_on

_IN_USE = timedelta(days=30)


def tasks(book: Reader) -> Iterator[Task]:
    today = book.calendar.today
    for mould in book.every(Mould).values():
        recipe = None if mould.retired else recipe_on(book, mould.type, today)
        for series in series_of(book, mould, recipe) if recipe else ():
            if (drift := series.drift) and series.hulls[-1].built_on >= today - _IN_USE:
                said = {"mould": mould.key, "value": series.band.label, "pattern": drift.pattern}
                up, down = (
                    _("{mould}: {value} is drifting up: {pattern}", **said),
                    _("{mould}: {value} is drifting down: {pattern}", **said),
                )
                yield Task(
                    Urgency.COMING,
                    up if drift.rising else down,
                    f"/charts?{urlencode({'mould': mould.key})}#{series.band.column}",
                )

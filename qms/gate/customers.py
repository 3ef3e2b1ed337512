"""Finds the customer of each hull, for pages, papers and the recall list."""

from collections.abc import Collection, Mapping
from typing import Any

from qms.gate.records.releases import Departure, Release
from qms.storage.history import history
from qms.storage.read import ReadTransaction


def customers_of(tx: ReadTransaction, hulls: Collection[str]) -> dict[str, str]:
    signed, left = (
        dict(tx.values_where_in(model, ["key", "customer"], "key", hulls)) for model in (Release, Departure)
    )
    return _latest(tx, signed, left)


def customers_from(
    tx: ReadTransaction, releases: Mapping[str, Any], departures: Mapping[str, Departure]
) -> dict[str, str]:
    """Like `customers_of`, for a caller that has already read the releases and departures."""
    signed = {hull: row.customer for hull, row in releases.items()}
    return _latest(tx, signed, {hull: row.customer for hull, row in departures.items()})


def _latest(tx: ReadTransaction, signed: Mapping[str, str], left: Mapping[str, str | None]) -> dict[str, str]:
    """A release and a departure can both name the customer. If they differ, the name that was written last wins."""
    found = {**signed, **{hull: name for hull, name in left.items() if name}}
    if differing := [hull for hull in signed if found[hull] != signed[hull]]:
        written: dict[tuple[str, str], int] = {}
        for kind in ("releases", "departures"):
            for event in reversed(history(tx, kind, differing)):
                if any(each.column == "customer" for each in event.differences):
                    written[kind, event.entry.key] = event.entry.number
        found |= {
            h: signed[h] for h in differing if written.get(("releases", h), 0) > written.get(("departures", h), 0)
        }
    return found

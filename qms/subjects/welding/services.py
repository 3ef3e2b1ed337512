"""Welds and their repairs, and signing that a hull has no others."""

from collections.abc import Collection, Iterable
from itertools import count
from typing import Any

from qms.core.checks import MISSING, NO_LIMITS, Check, Limits
from qms.core.codes import natural
from qms.core.errors import Refused
from qms.core.roles import STAFF
from qms.core.standards import WELDED
from qms.core.text import _
from qms.gate.staleness import require_seen
from qms.storage.derived import HullState
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction
from qms.subjects.welding.records import PARAMETERS, Procedure, Weld, WeldSignoff


def ranges_of(procedure: Procedure) -> dict[str, Limits]:
    """The limits of each weld column that the procedure asks for. The thickness is always among them."""
    ranges = {name: Limits(getattr(procedure, low), getattr(procedure, high)) for name, low, high in PARAMETERS}
    return {name: limits for name, limits in ranges.items() if limits != NO_LIMITS or name == "thickness_mm"}


def replaced(tx: ReadTransaction, welds: Collection[str]) -> dict[str, list[Weld]]:
    """Maps each of these welds that was cut out to the welds that replaced it."""
    return tx.grouped(Weld, "replaces", welds)


def without_gaps(checks: Iterable[Check]) -> list[Check]:
    """A weld that was cut out keeps its failures. Its missing evidence can no longer be obtained, and is not needed."""
    return [check for check in checks if check.verdict is not MISSING]


def welds_of(tx: ReadTransaction, hull: str) -> list[Weld]:
    return sorted(tx.where_in(Weld, "hull", [hull]), key=lambda weld: (weld.welded_at, natural(weld.key)))


def next_weld_number(tx: ReadTransaction, hull: str) -> str:
    numbers = (f"{hull}-W{n:02}" for n in count(len(welds_of(tx, hull)) + 1))
    return next(number for number in numbers if tx.get(Weld, number) is None)


def sign_welds(tx: WriteTransaction, hull: str, seen: Collection[str], surface_ok: Any) -> WeldSignoff:
    """Signs that `seen` are all the hull's welds. The caller has made sure who is signing."""
    tx.actor.require(STAFF)
    if tx.get_or_raise(HullState, hull).process != WELDED:
        raise Refused(_("{hull} is not a welded hull", hull=hull))
    welds = {weld.key for weld in welds_of(tx, hull)}
    if not welds:
        raise Refused(_("No weld is on record for {hull}", hull=hull))
    require_seen(tx, [("welds", weld) for weld in welds])
    if welds != set(seen):
        raise Refused(_("The welds of {hull} changed in the meantime. Look at the list again", hull=hull))
    return tx.put(WeldSignoff, hull=hull, welds=welds, surface_ok=surface_ok, signed_by=tx.actor.name, signed_at=tx.now)

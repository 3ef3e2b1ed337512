"""Mistakes that mypy must go on rejecting. Strict mypy fails on an `ignore` that it no longer needs."""

from qms.core.text import verbatim
from qms.storage.kinds import kind
from qms.storage.read import ReadTransaction
from qms.subjects.moulding.records import Moulding
from qms.subjects.welding.records import Weld


def mistakes(tx: ReadTransaction, row: Moulding) -> None:
    row.model_dump()  # type: ignore[attr-defined]
    row.lot = "x"  # type: ignore[misc]
    tx.where_in(Weld, "hul", ["H1"])  # type: ignore[misc]
    tx.where_in(Weld, "hull", ["H1"], weldr="W-01")  # type: ignore[misc]
    kind("oars", verbatim("Oar"), verbatim("Oars"), writrs=3)  # type: ignore[call-arg]

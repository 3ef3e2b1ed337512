"""The moulding shop's nonconformities end in each of the usual ways. The bad lot's is still open."""

from datetime import timedelta
from typing import Any

from qms.core.roles import Role
from qms.gate.decisions import Ruling, reinspect
from qms.gate.nonconformities import close, decide, raise_lost_evidence, record_cause
from qms.gate.records import dispositions as d
from qms.gate.records.nonconformities import CorrectiveAction, Nonconformity
from qms.storage.attachments import attach
from qms.storage.write import WriteTransaction
from seeds.demo.chapters.moulding import BAD_LOT, BAD_LOT_RESULT
from seeds.demo.story import Story


def tell(story: Story) -> None:
    for days_ago, scene in ((232, _first_mishaps), (176, _pinholes), (22, _dead_sensor), (BAD_LOT_RESULT, _bad_lot)):
        story.act(days_ago, Role.QA, scene)


def _about(tx: WriteTransaction, cause: str) -> str:
    return tx.where_in(Nonconformity, "cause", [cause])[0].key


def _concede(tx: WriteTransaction, number: str, hull: str, reference: str, grounds: str) -> None:
    letter = attach(tx, f"{reference}.txt", f"Made-up concession {reference} for hull {hull}.\n".encode())
    decide(tx, number, Ruling(d.USE_AS_IS, grounds, [hull], concession=reference, concession_file=letter))


def _action(tx: WriteTransaction, number: str, action: str, owner: str, due_in: int = 0, **cells: Any) -> None:
    due = tx.calendar.today + timedelta(days=due_in)
    tx.put(CorrectiveAction, nonconformity=number, action=action, owner=owner, due_on=due, **cells)


def _worked(tx: WriteTransaction, check: str) -> dict[str, Any]:
    today = tx.calendar.today
    return {"done_on": today - timedelta(days=4), "checked_on": today, "effective": True, "check": check}


def _first_mishaps(tx: WriteTransaction) -> None:
    light, typo, overcooked = (_about(tx, f"hulls:{hull}") for hull in ("M1-0031", "M1-0060", "M2-0040"))
    _concede(tx, light, "M1-0031", "CON-014", "Ultrasonic readings show the wall at or above its approved thickness.")
    record_cause(tx, light, "Powder was spilt between the scale and the mould, and not made up.")
    _action(tx, light, "Weigh at the mould.", "Moulding foreman", **_worked(tx, "No charge has been light since."))
    decide(tx, typo, Ruling(d.ENTRY_ERROR, "Two digits were swapped. The oven's chart shows 248.1 °C.", ["M1-0060"]))
    decide(tx, overcooked, Ruling(d.SCRAP, "The inner surface has begun to degrade.", ["M2-0040"]))
    record_cause(tx, overcooked, "A power cut kept the oven's door shut.", "The door already has a hand release.")
    close(tx, [light, overcooked])


def _pinholes(tx: WriteTransaction) -> None:
    number = _about(tx, "hulls:M1-0118")
    decide(tx, number, Ruling(d.REPAIR, "Open the pinholes and fill them by hot-gas welding.", ["M1-0118"]))
    found = "The keel line is sound, and tight in a water test."
    reinspect(tx, number, "M1-0118", {"inspected_on": tx.calendar.today, "passed": True, "found": found})
    record_cause(tx, number, "The mould's vent was blocked.")
    _action(tx, number, "Clear the vents every shift.", "Moulding foreman", **_worked(tx, "Vents were seen clear."))
    close(tx, [number])


def _dead_sensor(tx: WriteTransaction) -> None:
    why = "The stern thermocouple failed during the cycle, and the oven keeps no other record of that point."
    number = raise_lost_evidence(tx, ("hulls", "M2-0077"), ["moulding.temperature"], why).key
    _concede(tx, number, "M2-0077", "CON-022", "The oven and bow readings are in their bands, and the stern is sound.")
    record_cause(tx, number, "The thermocouple's lead chafed through at the arm.")
    _action(tx, number, "Fit armoured leads on all moulds.", "Maintenance", done_on=tx.calendar.today)


def _bad_lot(tx: WriteTransaction) -> None:
    number = _about(tx, f"lots:{BAD_LOT}")
    decide(tx, number, Ruling(d.RETURN, "The unopened bags go back to the supplier.", scope=d.WHOLE))
    record_cause(tx, number, "The supplier bagged another grade under this lot's label.")
    _action(tx, number, "Test the density of each delivery before it is used.", "QA manager", due_in=10)

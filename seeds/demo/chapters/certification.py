"""The yard's certificates and controlled documents: a type approval that runs out soon, and a gap in the manual."""

from qms.core.roles import Role
from qms.register.types import HullType
from qms.storage.write import WriteTransaction
from qms.subjects.audits import services
from qms.subjects.audits.records import REMARK, SOUND
from qms.subjects.certification.records import Audit, Certificate, Document
from seeds.demo.story import BEGINNING, Story

_AUDIT = 323
_DOCUMENTS = [
    ("QM-1", "3", "Quality manual", "manual", "organisation; processes", BEGINNING + 200),
    ("QM-1", "4", "Quality manual", "manual", "organisation; processes", 190),
    ("QP-2", "B", "Inspection and test plan", "procedure", "tests", BEGINNING + 90),
    ("QP-3", "A", "Records, calibration and training", "procedure", "records", BEGINNING + 90),
    ("T360-GA", "C", "Tender 3.6, general arrangement", "drawing", "", BEGINNING + 400),
]


def tell(story: Story) -> None:
    story.enter(BEGINNING, Role.QA, HullType, type="T360", scheme="3B")
    issued = {"issuer": "The class society"}
    system = {"issued_on": story.day(700), "valid_until": story.day(-1120)}
    story.enter(BEGINNING, Role.QA, Certificate, certificate="QS-0417", kind="quality-system", **issued, **system)

    def approve_types(tx: WriteTransaction) -> None:
        for design in [design for design in tx.every(HullType).values() if design.scheme in ("3A", "3B")]:
            start = 1780 if design.key == "T360" else 600
            dates = {"issued_on": story.day(start), "valid_until": story.day(start - 1825)}
            cells = {
                "certificate": f"TA-{design.key}",
                "kind": "type-approval",
                "types": [design.key],
                **issued,
                **dates,
            }
            tx.put_many(Certificate, [cells | {"restrictions": "Range of service IV."}])

    story.act(BEGINNING, Role.QA, approve_types)
    story.enter(_AUDIT, Role.QA, Audit, held_on=story.day(_AUDIT), kind="annual", auditor="Surveyor 1")
    story.act(_AUDIT, Role.AUDITOR, lambda tx: _spot_check(story, tx))
    for number, revision, title, kind, topics, days_ago in _DOCUMENTS:
        story.enter(
            min(days_ago, BEGINNING),
            Role.QA,
            Document,
            document=number,
            revision=revision,
            title=title,
            kind=kind,
            topics=topics,
            type="T360" if kind == "drawing" else None,
            approved_by="QA manager",
            approved_on=story.day(days_ago),
            valid_from=story.day(days_ago),
        )


def _spot_check(story: Story, tx: WriteTransaction) -> None:
    asked = {"first_day": story.day(BEGINNING), "last_day": story.day(_AUDIT), "size": 4, "seed": "harbour light 7"}
    check = services.draw_hulls(tx, "auditor", asked)
    for place, hull in enumerate(check.drawn or ()):
        mark, note = (REMARK, "The label on the kept sample is fading.") if place == 2 else (SOUND, "")
        services.mark_hull(tx, "auditor", check.key, hull, mark, note)
    services.conclude(tx, "auditor", check.key, "The records of the hulls drawn are complete and agree with the yard.")

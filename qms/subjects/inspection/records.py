"""Lot inspection to ISO 2859-1. Only services write draws and results, so no form, file or program can steer them."""

from collections.abc import Iterator
from datetime import datetime

from qms.core.errors import Problem
from qms.core.roles import NOBODY, QA
from qms.core.standards import CLASS
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import NOT_SHARED, QUALITY, Relevance
from qms.storage.kinds import Record, kind
from sampling import LEVELS, PERCENT_AQLS, Decision

DECISIONS = {
    Decision.REDUCE: _("Reduced inspection is agreed, and production is steady"),
    Decision.IRREGULAR: _("Production has turned irregular"),
    Decision.RESUME: _("The cause is dealt with, and sampling may resume"),
}
_CLASS_DEFAULT = _("Leave blank for that of the class scheme.")


def _one_product(row: "InspectionScheme") -> Iterator[Problem]:
    if (row.type is None) == (row.material is None):
        yield Problem(_("A scheme is for either a hull type or a material"), "type")


@kind(
    "inspection-schemes",
    _("Inspection scheme"),
    _("Inspection schemes"),
    section=QUALITY,
    about=_("How a type's hulls or a material's deliveries are sampled, where that is not just the class scheme."),
    listed=("type", "material", "level", "aql", "switching", "agreement"),
    writers=QA,
    validate=_one_product,
    relevance=Relevance(only=[([CLASS], "agreement")]),
    sharing=NOT_SHARED,
)
class InspectionScheme(Record, table=True):
    """A lot copies these settings when it is formed, so a change here never changes an earlier verdict."""

    __tablename__ = "inspection_scheme"

    type: str | None = f.ref(_("Hull type"), "types", key=True)
    material: str | None = f.ref(_("Material"), "materials", key=True)
    level: str | None = f.choice(_("Inspection level"), f.codes(*LEVELS), help=_CLASS_DEFAULT)
    aql: str | None = f.choice(_("AQL"), f.codes(*PERCENT_AQLS), help=_CLASS_DEFAULT)
    switching: bool | None = f.flag(_("Follow the switching rules"), help=_("Otherwise inspection stays normal."))
    further_items: list[str] | None = f.many(f.code(_("Further inspection items")))
    agreement: str | None = f.code(
        _("The society's agreement"), evidence=True, help=_("Under scheme 3A, another level or AQL needs one.")
    )


@kind(
    "inspections",
    _("Inspection lot"),
    _("Inspection lots"),
    listed=("number", "type", "delivery", "size", "formed_at"),
    searched=("number",),
    writers=NOBODY,
    when="formed_at",
    voidable=False,
    numbered="IL",
)
class InspectionLot(Record, table=True):
    __tablename__ = "inspection_lot"

    number: str = f.key(_("Number"))
    type: str | None = f.ref(_("Hull type"), "types")
    material: str | None = f.ref(_("Material"), "materials")
    delivery: str | None = f.ref(_("Delivery"), "lots")
    size: int = f.whole(_("Lot size"), low=2, required=True)
    formed_at: datetime = f.moment(_("Formed"), required=True)
    level: str = f.code(_("Inspection level"), required=True)
    aql: str = f.code(_("AQL"), required=True)
    agreement: str | None = f.code(_("The society's agreement"))
    severities: list[list[str]] = f.data(_("Items and their severities"), required=True, managed=True)
    plan: str = f.prose(_("Plan"), required=True)
    seed: str = f.code(_("Seed of the draw"), required=True)
    drawn: list[str] = f.data(_("Drawn"), mentions="hulls", required=True, managed=True)
    """In the order of the draw. An item with a smaller sample uses the start of the list."""
    named_items: list[str] | None = f.many(f.code(_("Items named for re-examination")))
    named_by: str | None = f.code(_("The society's decision on re-examination"), evidence=True)
    abandoned_at: datetime | None = f.moment(_("Abandoned"))


@kind(
    "inspection-members",
    _("Place in an inspection lot"),
    _("Hulls in inspection lots"),
    listed=("hull", "inspection"),
    writers=NOBODY,
    voidable=False,
)
class Member(Record, table=True):
    """The key is the hull, so a hull can join only one lot and can never be in a second draw."""

    __tablename__ = "inspection_member"

    hull: str = f.ref(_("Hull"), "hulls", key=True, required=True)
    inspection: str = f.ref(_("Inspection lot"), "inspections", required=True)


@kind(
    "examinations",
    _("Examination"),
    _("Examinations"),
    listed=("number", "hull", "inspection", "sampled", "nonconforming", "examined_at"),
    writers=NOBODY,
    when="examined_at",
    numbered="EX",
)
class Examination(Record, table=True):
    """What was ticked for one hull, or one unit of a delivery, at one time. It is never rewritten."""

    number: str = f.key(_("Number"))
    hull: str | None = f.ref(_("Hull"), "hulls")
    inspection: str | None = f.ref(_("Inspection lot"), "inspections")
    sampled: str | None = f.code(_("Drawn as"), mentions="hulls")
    """The hull or unit, where this is part of a lot's sample."""
    conforming: list[str] | None = f.many(f.code(_("Conforming")))
    nonconforming: list[str] | None = f.many(f.code(_("Nonconforming")))
    found: str | None = f.prose(_("What was found"))
    examined_at: datetime = f.moment(_("Examined"), required=True)
    examined_by: str = f.code(_("Examined by"), required=True)


@kind(
    "switching-decisions",
    _("Switching decision"),
    _("Switching decisions"),
    listed=("number", "type", "material", "decision", "grounds", "decided_at"),
    writers=NOBODY,
    when="decided_at",
    voidable=False,
    numbered="SW",
)
class SwitchingDecision(Record, table=True):
    __tablename__ = "switching_decision"

    number: str = f.key(_("Number"))
    type: str | None = f.ref(_("Hull type"), "types")
    material: str | None = f.ref(_("Material"), "materials")
    decision: str = f.choice(_("Decision"), DECISIONS, required=True)
    grounds: str = f.code(_("Who agreed, or why"), required=True, evidence=True)
    after: str = f.ref(_("After inspection lot"), "inspections", required=True)
    decided_at: datetime = f.moment(_("Decided"), required=True)

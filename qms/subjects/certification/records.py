"""The society's certificates and audits (BKI 1.C), and the yard's controlled documents."""

from collections.abc import Iterable
from datetime import date

from qms.core.errors import Problem
from qms.core.roles import REVIEWERS
from qms.core.standards import CLASS, SURVEYED
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import CERTIFICATION, NOT_SHARED, Relevance, Sharing
from qms.storage.kinds import Record, all_of, in_order, kind
from qms.subjects.certification.rules import CERTIFICATE_KINDS, MATERIAL_APPROVAL, PRODUCT, TOPICS, TYPE_APPROVAL

_SCOPE = {TYPE_APPROVAL: "types", PRODUCT: "hulls", MATERIAL_APPROVAL: "material"}


DOCUMENT_KINDS = {
    "manual": _("Quality manual"),
    "procedure": _("Procedure or instruction"),
    "drawing": _("Drawing"),
    "other": _("Other"),
}

ANNUAL = "annual"
AUDIT_KINDS = {ANNUAL: _("Annual audit"), "unannounced": _("Unannounced visit"), "internal": _("Internal audit")}


def _says_what_it_covers(row: "Certificate") -> Iterable[Problem]:
    if row.kind in _SCOPE and not getattr(row, _SCOPE[row.kind]):
        yield Problem(_("Say what this certificate covers"), _SCOPE[row.kind])
    if row.kind != PRODUCT and row.valid_until is None:
        yield Problem(_("This kind of certificate needs its last day"), "valid_until")


@kind(
    "certificates",
    _("Certificate"),
    _("Certificates"),
    section=CERTIFICATION,
    about=_("Type approvals, the quality system certificate, product certificates and material approvals."),
    listed=("certificate", "kind", "types", "material", "issued_on", "valid_until"),
    searched=("certificate",),
    sets_limits=True,
    validate=all_of(_says_what_it_covers, in_order("issued_on", "valid_until"), in_order("issued_on", "withdrawn_on")),
    applies=[SURVEYED],
    sharing=Sharing(
        unread="issuer file scope",
        reach=("types", "hulls", "material"),
        answers=("certificate.cover", "certificate.material"),
    ),
)
class Certificate(Record, table=True):
    certificate: str = f.key(_("Certificate number"))
    kind: str = f.choice(_("Kind"), CERTIFICATE_KINDS, required=True, index=True)
    issuer: str | None = f.code(_("Issued by"))
    issued_on: date = f.day(_("Issued on"), required=True)
    valid_until: date | None = f.day(_("Valid until"), future=True)
    withdrawn_on: date | None = f.day(_("Withdrawn from"), future=True, help=_("The first day without its cover."))
    file: str | None = f.file(_("The certificate's file"))
    types: list[str] | None = f.many(
        f.ref(
            _("Hull types"),
            "types",
            group=_("What it covers"),
            help=_("A quality system certificate that names no type covers them all."),
        )
    )
    hulls: list[str] | None = f.many(f.ref(_("Hulls, for a product certificate"), "hulls"))
    material: str | None = f.ref(_("Material, for a material approval"), "materials")
    scope: str | None = f.prose(_("Scope"))
    restrictions: str | None = f.prose(_("Restrictions"))


@kind(
    "documents",
    _("Document revision"),
    _("Document revisions"),
    section=CERTIFICATION,
    about=_("One revision of the quality manual, a procedure or a drawing."),
    listed=("document", "revision", "title", "kind", "valid_from", "approved_by"),
    searched=("document", "title"),
    sets_limits=True,
    validate=in_order("valid_from", "withdrawn_on"),
    relevance=Relevance(only=[([CLASS], "topics")]),
    sharing=NOT_SHARED,
)
class Document(Record, table=True):
    document: str = f.key(_("Document number"))
    revision: str = f.code(_("Revision"), key=True, required=True)
    title: str = f.code(_("Title"), required=True)
    kind: str = f.choice(_("Kind"), DOCUMENT_KINDS, required=True)
    type: str | None = f.ref(_("Hull type"), "types", help=_("Blank if it applies to every type."))
    file: str | None = f.file(_("The document's file"))
    topics: list[str] | None = f.many(f.choice(_("What it describes (BKI 1.C.2.2.4.8)"), TOPICS))
    approved_by: str | None = f.code(_("Approved by"), evidence=True, group=_("Approval"))
    approved_on: date | None = f.day(_("Approved on"))
    valid_from: date = f.day(_("Valid from"), future=True, required=True)
    withdrawn_on: date | None = f.day(_("Withdrawn from"), future=True, help=_("A later revision ends it by itself."))


@kind(
    "audits",
    _("Audit"),
    _("Audits"),
    section=CERTIFICATION,
    about=_("Audits that were held, with their reports. The last annual one sets when the next is due."),
    listed=("held_on", "kind", "auditor", "next_on"),
    readers=REVIEWERS,
    when="held_on",
    validate=in_order("held_on", "next_on"),
    sharing=NOT_SHARED,
)
class Audit(Record, table=True):
    held_on: date = f.day(_("Held on"), key=True, required=True)
    kind: str = f.choice(_("Kind"), AUDIT_KINDS, key=True, required=True)
    auditor: str | None = f.code(_("Auditor"))
    next_on: date | None = f.day(_("Next audit"), future=True, help=_("Blank for a year after an annual audit."))
    report: str | None = f.file(_("The audit's report"))
    notes: str | None = f.notes()

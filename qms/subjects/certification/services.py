"""Which certificates and which documents applied, and when."""

from collections.abc import Collection, Iterable
from datetime import date

from sqlmodel import col

from qms.core.codes import natural
from qms.core.dates import years_after
from qms.storage.derived import HullState
from qms.storage.read import ReadTransaction
from qms.subjects.certification.records import ANNUAL, Audit, Certificate, Document
from qms.subjects.certification.rules import PRODUCT, QUALITY_SYSTEM, TOPICS, TYPE_APPROVAL


def standing_certificates(tx: ReadTransaction) -> list[Certificate]:
    """All certificates except product certificates, which can be as many as the hulls."""
    return tx.find(Certificate, col(Certificate.kind) != PRODUCT, order_by=[col(Certificate.key)])


def covers_type(certificate: Certificate, hull_type: str) -> bool:
    if certificate.kind == QUALITY_SYSTEM and not certificate.types:
        return True
    return certificate.kind in (TYPE_APPROVAL, QUALITY_SYSTEM) and hull_type in (certificate.types or ())


def certificates_of(
    tx: ReadTransaction, hulls: Collection[HullState], *, products: bool = True
) -> dict[str, list[Certificate]]:
    """The certificates whose scope includes each hull, whether or not they are valid."""
    standing = standing_certificates(tx)
    found = {hull.key: [each for each in standing if covers_type(each, hull.type)] for hull in hulls}
    for certificate in sorted(tx.where_in(Certificate, "kind", [PRODUCT] if products else []), key=lambda c: c.key):
        for hull in found.keys() & set(certificate.hulls or ()):
            found[hull].append(certificate)
    return found


def is_approved(revision: Document, day: date) -> bool:
    return revision.approved_by is not None and revision.approved_on is not None and revision.approved_on <= day


def documents_on(tx: ReadTransaction, day: date) -> list[Document]:
    """Of each document, the latest revision that was approved and valid on that day, unless it was withdrawn."""
    latest: dict[str, Document] = {}
    for revision in sorted(tx.every(Document).values(), key=lambda each: (each.valid_from, natural(each.revision))):
        if revision.valid_from <= day and is_approved(revision, day):
            latest[revision.document] = revision
    in_force = (each for each in latest.values() if each.withdrawn_on is None or day < each.withdrawn_on)
    return sorted(in_force, key=lambda each: natural(each.document))


def coverage(documents: Iterable[Document]) -> dict[str, list[Document]]:
    """For each thing that a quality system must describe, the documents that do."""
    listed = list(documents)
    return {topic: [each for each in listed if topic in (each.topics or ())] for topic in TOPICS}


def next_audit(tx: ReadTransaction) -> date | None:
    """The day that the latest audit set, else a year after the last annual one."""
    audits = sorted(tx.every(Audit).values(), key=lambda audit: audit.held_on, reverse=True)
    for audit in audits:
        if audit.next_on:
            return audit.next_on
        if audit.kind == ANNUAL:
            return years_after(audit.held_on, int(tx.rules("certificate.audit", audit.held_on)["years"]))
    return None

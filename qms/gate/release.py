"""Signs releases, and keeps the checks of each hull as they stood when it was signed."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from typing import Any

from qms.core import craft_numbers
from qms.core.errors import Problem, Refused
from qms.core.roles import QA
from qms.core.text import _, abbreviated_list
from qms.gate.assessment import HullAssessment, assess_hulls
from qms.gate.coverage import FindingVersion, version_of
from qms.gate.evidence import Subject, checks_on
from qms.gate.recompute import recompute
from qms.gate.records.dispositions import Disposition
from qms.gate.records.releases import MEANING, Departure, Line, Release, SignedChecks
from qms.gate.staleness import require_seen
from qms.ledger.entries import canonical, sha256
from qms.register.standards import standards_of
from qms.storage.derived import STATUS_NAMES, Status
from qms.storage.read import ReadTransaction
from qms.storage.values import CLOCK_SKEW
from qms.storage.write import WriteTransaction


def release(
    tx: WriteTransaction,
    hulls: Collection[str],
    customer: str,
    *,
    cins: Mapping[str, str] | None = None,
    left_on: date | str | None = None,
) -> None:
    """Releases all of these hulls, or none of them. The caller must have checked the signer's password."""
    tx.actor.require(QA)
    recompute(tx)
    hulls = list(dict.fromkeys(hulls))
    found = assess_hulls(tx, hulls)
    require_seen(tx, {subject for each in found.values() for subject in each.subjects})
    if problems := list(_not_ready(hulls, found)):
        raise Refused(problems)
    if not customer.strip():
        raise Refused(_("The customer is needed"), "customer")
    if early := [hull for hull in hulls if found[hull].state.built_at > tx.now + CLOCK_SKEW]:
        raise Refused(
            _(
                "{hulls} cannot be released before being built. Check the time of building",
                hulls=abbreviated_list(early),
            )
        )
    frozen = freeze(tx, found)
    signed = {"released_at": tx.now, "signed_by": tx.actor.name, "meaning": MEANING.english, "customer": customer}
    numbers = {hull: craft_numbers.tidy(number) for hull, number in (cins or {}).items()}
    tx.put_many(Release, ({"hull": h, "cin": numbers.get(h), **frozen[h], **signed} for h in hulls))
    if left_on:
        tx.put_many(Departure, ({"hull": hull, "left_on": left_on} for hull in hulls if not found[hull].departure))


def _not_ready(hulls: list[str], found: Mapping[str, HullAssessment]) -> Iterator[Problem]:
    if not hulls:
        yield Problem(_("Choose the hulls to release"), "hulls")
    for hull in hulls:
        if hull not in found:
            yield Problem(_("Hull “{number}” is not on record", number=hull), "hulls")
        elif (status := found[hull].status) is not Status.READY:
            yield Problem(
                _("{hull} cannot be released. Its status is: {status}", hull=hull, status=STATUS_NAMES[status]), "hulls"
            )


def amend(tx: WriteTransaction, hull: str, customer: str, cin: str, reason: str) -> None:
    """Corrects the customer or the craft number. The signature and its checks stay as they are."""
    tx.actor.require(QA)
    erase = ["cin"] if tx.get_or_raise(Release, hull).cin and not cin.strip() else []
    tx.put(Release, reason, erase=erase, hull=hull, customer=customer, cin=craft_numbers.tidy(cin))


def take_back(tx: WriteTransaction, hull: str, reason: str) -> None:
    """Voids the release of a hull that is still in the yard."""
    tx.void(Release, [hull], reason)


def freeze(tx: WriteTransaction, found: Mapping[str, HullAssessment]) -> dict[str, dict[str, Any]]:
    """Returns the cells that store the checks in each hull's release.

    The judges run again here, so that the signature does not depend on the stored findings alone.
    """
    lines = _lines(tx, {subject for each in found.values() for subject in each.subjects})
    own, shared = {}, {}
    for hull, assessment in found.items():
        covered = {version_of(finding): disposition for finding, disposition in assessment.disposed}
        standards = standards_of(assessment.state)
        pairs = [
            (line, finding)
            for s in assessment.subjects
            for line, finding, scope in lines.get(s, ())
            if standards.take_in(scope)
        ]
        if ("hulls", hull) not in lines or any(finding and finding not in covered for _line, finding in pairs):
            raise Refused(_("The checks of {hull} do not bear out its status. Run hullbook verify", hull=hull))
        frozen = [line | _disposition_cells(covered[finding]) if finding else line for line, finding in pairs]
        # The hull is the first of its subjects.
        count = len(lines["hulls", hull])
        own[hull] = [{name: line[name] for name in line if not name.startswith("subject")} for line in frozen[:count]]
        shared[hull] = frozen[count:]
    numbers = _store_shared_checks(tx, shared)
    return {hull: {"checks": own[hull], "shared_checks": numbers.get(hull)} for hull in found}


def signed_checks(tx: ReadTransaction, hull: str) -> list[Line]:
    """Every check of a hull's release, each with its subject. The hull's own come first."""
    release = tx.get_or_raise(Release, hull)
    own = [line | {"subject_kind": "hulls", "subject": hull} for line in release.checks]
    return own + (tx.get_or_raise(SignedChecks, release.shared_checks).checks if release.shared_checks else [])


def _lines(tx: ReadTransaction, subjects: set[Subject]) -> dict[Subject, list[tuple[Line, FindingVersion | None, str]]]:
    lines: dict[Subject, list[tuple[Line, FindingVersion | None, str]]] = {}
    for each in checks_on(tx, subjects):
        kind, subject, check, finding = each.subject_kind, each.subject, each.check, each.finding
        line = {
            "subject_kind": kind,
            "subject": subject,
            "rule": check.rule.id,
            "title": check.rule.title.english,
            "verdict": check.verdict.value,
            "message": check.message.english,
        }
        lines.setdefault((kind, subject), []).append((line, version_of(finding) if finding else None, each.scope))
    return lines


def _disposition_cells(disposition: Disposition) -> Line:
    cells = {"disposition": disposition.key, "action": disposition.action, "nonconformity": disposition.nonconformity}
    return cells | ({"concession": disposition.concession} if disposition.concession else {})


def _store_shared_checks(tx: WriteTransaction, shared: Mapping[str, list[Line]]) -> dict[str, str]:
    """Returns the number of each hull's `SignedChecks` record. Reuses a record that has exactly the same lines."""
    digests = {hull: sha256(canonical(lines)) for hull, lines in shared.items() if lines}
    # Hash the stored lines again, so that a new signature never refers to a row that someone has edited.
    stored = tx.where_in(SignedChecks, "sha256", digests.values())
    numbers = {sha256(canonical(row.checks)): row.key for row in stored}
    new = {digest: shared[hull] for hull, digest in digests.items() if digest not in numbers}
    rows = ({"signed_at": tx.now, "checks": lines, "sha256": digest} for digest, lines in new.items())
    numbers |= zip(new, tx.put_many(SignedChecks, rows).keys, strict=True)
    return {hull: numbers[digest] for hull, digest in digests.items()}

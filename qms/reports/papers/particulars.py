"""The facts that a hull's papers share, read once."""

from functools import cached_property
from typing import Any

from qms.core.checks import FAIL, MISSING, PASS, amount
from qms.core.codes import natural
from qms.core.errors import NotFound
from qms.core.standards import PROCESSES
from qms.core.text import Text, _, joined
from qms.gate.assessment import assess_hulls
from qms.gate.evidence import checks_of
from qms.gate.holds import raised_on
from qms.gate.records.dispositions import ACTIONS, USE_AS_IS, WHOLE, Disposition
from qms.gate.release import signed_checks
from qms.register.materials import POLYETHYLENE
from qms.register.standards import standards_of
from qms.register.types import HullType
from qms.reports.gathering import Gathered
from qms.reports.papers.extent import citing_only, extent
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.reports.pdf.render import document
from qms.reports.wording import subject_name
from qms.storage.derived import Status
from qms.storage.read import ReadTransaction
from qms.subjects.certification.records import Certificate
from qms.subjects.certification.rules import NEEDED, PRODUCT, QUALITY_SYSTEM, last_day
from qms.subjects.certification.services import certificates_of
from qms.subjects.materials.services import confirmed_approval, restrictions_of

UNKNOWN = blocks.toned(MISSING, _("Not on record"))
_STATUS_NOTICES = {
    Status.RELEASED: (PASS, _("Released by the yard")),
    Status.READY: ("plain", _("Ready, but not yet released by the yard")),
    Status.INCOMPLETE: (MISSING, _("Incomplete: evidence is missing, so this hull may not leave the yard")),
    Status.HELD: (FAIL, _("Held: this hull may not leave the yard or be used")),
    Status.SCRAPPED: (FAIL, _("Scrapped: this hull may not be used")),
    Status.HISTORY: (MISSING, _("History: this hull left before the yard began these records")),
}


class Particulars:
    def __init__(self, tx: ReadTransaction, hull: str) -> None:
        assessment = assess_hulls(tx, [hull]).get(hull)
        if assessment is None:
            raise NotFound(_("Hull “{number}” is not on record", number=hull))
        self.tx, self.assessment, self.state, self.release = tx, assessment, assessment.state, assessment.release
        self.design = tx.get_or_raise(HullType, self.state.type)
        self.standards = standards_of(self.state)
        self.checks = checks_of(tx, hull)
        self.records = Gathered(tx)
        self.records.add_hulls([hull])

    @cached_property
    def certificates(self) -> list[Certificate]:
        """The certificates that cover the hull: valid on the day it was built, or issued for it and not withdrawn."""
        day = self.state.built_on
        if not self.standards.surveyed:
            return []
        rule = self.tx.rules("certificate.cover", day)
        return [
            each
            for each in certificates_of(self.tx, [self.state])[self.state.key]
            if (each.withdrawn_on is None if each.kind == PRODUCT else each.issued_on <= day <= last_day(rule, each))
            and (each.kind != QUALITY_SYSTEM or each.kind in NEEDED.get(self.design.scheme or "", ()))
        ]

    def notice(self) -> Block:
        """The status, and every check that does not pass, with what was decided about it."""
        assessment = self.assessment
        tone, title = _STATUS_NOTICES[assessment.status]
        if assessment.recalled:
            tone, title = FAIL, _("On the recall list. {status}", status=title)
        holds = [] if assessment.scrapped else assessment.holds
        lines: list[object] = [_("Held under {number}", number=hold.nonconformity) for hold in holds]
        lines += [
            _("A correction waits for a QA manager's review: {number}", number=row.key)
            for row in assessment.reviews[:5]
        ]
        decided = {
            (finding.subject_kind, finding.subject, finding.rule): f". {ACTIONS[made.action]} ({made.key})"
            for finding, made in assessment.disposed
        }
        for each in self.checks:
            kind_name, key, check = each.subject_kind, each.subject, each.check
            if check.verdict is not PASS:
                decision = decided.get((kind_name, key, check.rule.id), "")
                lines.append(blocks.toned(check.verdict, f"{subject_name(kind_name, key)}: {check.message}{decision}"))
        return blocks.notice(MISSING if lines and tone != FAIL else tone, title, lines)

    def document(self, title: Text, parts: list[Block], stamp: object = "") -> bytes:
        content = citing_only(self.standards, self.tx.rules.on(self.tx.calendar.today), parts)
        return document(self.tx, title, _("Hull {hull}", hull=self.state.key), content, stamp=stamp)

    @cached_property
    def extent(self) -> tuple[list[Text], list[Text]]:
        """What was checked, and what was not."""
        return extent(self.state.process, self.standards, {each.check.rule.id for each in self.checks})

    def service(self) -> list[tuple[Text, Any]]:
        """Return the service limits. A missing value shows as not on record under class, and is left out otherwise."""
        design, unstated = self.design, UNKNOWN if self.standards.classed else None
        lines = [
            (_("Range of service"), design.service or unstated),
            (_("Greatest wave height"), unstated if design.wave_m is None else amount(design.wave_m, "m")),
        ]
        return [(label, value) for label, value in lines if value]

    def concessions(self) -> list[Disposition]:
        """Return the use-as-is dispositions that name the hull, cover its subjects, or applied at its release."""
        records, assessment = self.records, self.assessment
        numbers: set[str | None] = {decision.disposition.key for decision in assessment.decisions}
        numbers |= {made.key for _finding, made in assessment.disposed} | {
            hold.lifted_by for hold in assessment.every_hold
        }
        if self.release:
            numbers |= {check.get("disposition") for check in signed_checks(self.tx, self.state.key)}
        # A nonconformity that a person raised has no finding, so look for its dispositions by its cause.
        causes = set(map(raised_on, assessment.subjects))
        raised = {row.key for row in records["nonconformities"] if row.cause in causes}
        numbers |= {row.key for row in records["dispositions"] if row.nonconformity in raised and row.scope == WHOLE}
        rows = sorted(self.tx.where_in(Disposition, "key", numbers), key=lambda row: natural(row.key))
        return [row for row in rows if row.action == USE_AS_IS and not row.withdrawn_at]

    def builder(self) -> list[tuple[Text, Any]]:
        settings = self.tx.settings
        return [(_("Builder"), settings.name), (_("Builder's address"), settings.address or UNKNOWN)]

    def identity(self) -> list[tuple[Text, Any]]:
        state, design = self.state, self.design
        known = [
            (_("Production number"), state.key),
            (_("Craft identification number"), self.release.cin if self.release else None),
            (_("Hull type"), joined(filter(None, [design.key, design.name]))),
            (_("Mould"), state.mould),
            (_("Built on"), state.built_on),
            (_("Process"), PROCESSES[state.process]),
            (_("Structural material"), self.material()),
        ]
        return [(label, value) for label, value in known if value is not None]

    def material(self) -> object:
        """Return the polymers of the hull's lots. After a mistake, they may differ from what the hull type states."""
        used = {row.polymer for row in self.records["materials"] if row.kind in POLYETHYLENE and row.polymer}
        stated = self.design.material
        if used and stated and used != {stated}:
            message = _("{used}, where its type states {stated}", used=joined(sorted(used)), stated=stated)
            return blocks.toned(MISSING, message)
        return joined(sorted(used)) if used else stated or UNKNOWN

    def restrictions(self) -> object:
        """Return the restrictions on use.

        Under class, say that there are none only if the material data is on record.
        """
        lines: list[object] = [*restrictions_of(self.tx, self.state.key)]
        stating = [*self.certificates, *self.records["stability-tests"]]
        lines += dict.fromkeys(each.restrictions for each in stating if each.restrictions)
        materials = self.records["materials"]
        if not self.standards.classed:
            return joined(lines, "\n") if lines else _("None is on record.")
        unknown = [
            row.key
            for row in materials
            if row.kind in POLYETHYLENE
            and not confirmed_approval(self.tx, row)
            and None in (row.brittle_below_c, row.shear_modulus_20c_mpa, row.shear_modulus_65c_mpa)
        ]
        if unknown:
            doubt = _(
                "How {names} behaves in cold and heat is not on record, so more may apply.", names=joined(unknown)
            )
        elif not materials:
            doubt = _("No material is on record for this hull, so more may apply.")
        else:
            return joined(lines, "\n") if lines else _("None follows from its materials, tests or certificates.")
        return blocks.toned(MISSING, joined([doubt, *lines], "\n"))

"""Decides who may weld what, from certificates and from the working days that keep them valid."""

from collections.abc import Collection
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import NO_LIMITS, PASS, Check, Limits
from qms.core.codes import natural
from qms.core.dates import months_after
from qms.core.standards import Standards, as_own
from qms.storage.read import ReadTransaction
from qms.subjects.welding import rules
from qms.subjects.welding.records import Confirmation, Procedure, Qualification, Weld
from qms.subjects.welding.rules import Certificate, Gap, Job


def certificate_of(row: Qualification) -> Certificate:
    return Certificate(
        row.key,
        row.process,
        Limits(row.thickness_min_mm, row.thickness_max_mm),
        row.issued_on,
        row.expires_on,
        row.material_group,
        row.prolonged_on,
        row.prolonged_until,
        row.withdrawn_on,
    )


def job_of(procedure: Procedure, thickness_mm: Decimal | None, day: date) -> Job:
    return Job(day, procedure.process, thickness_mm, procedure.material_group)


def under(standards: Standards, checks: list[Check]) -> list[Check]:
    """The yard's own specification asks for a certificate that covers the weld, and not for continuity."""
    if standards.classed:
        return checks
    return [own for check in checks if check.rule.id != "weld.continuity" and (own := as_own(check))]


class WelderStatus(NamedTuple):
    """A certificate on one day."""

    certificate: Certificate
    state: str
    """`valid`, `blank`, `ended`, `withdrawn` or `broken`."""
    practise_by: date
    """The last day on which a weld or a confirmation keeps its continuity."""


class Roster:
    """Every welder's certificates. The welds under a certificate are read only when needed, and then cached."""

    def __init__(self, tx: ReadTransaction) -> None:
        self._tx = tx
        self.certificates: dict[str, list[Certificate]] = {}
        for row in sorted(tx.every(Qualification).values(), key=lambda row: (natural(row.welder), row.issued_on)):
            self.certificates.setdefault(row.welder, []).append(certificate_of(row))
        self._active: dict[str, set[date]] = {}
        self._gaps: dict[tuple[str, Decimal], Gap | None] = {}

    def checks(self, welder: str, job: Job, *, proposed: bool = False) -> list[Check]:
        """`weld.welder` and `weld.continuity`. A `proposed` weld is judged as if it were on record."""
        own, rule = self.certificates.get(welder, []), self._tx.rules("weld.continuity", job.day)
        gaps = []
        for certificate in rules.covering(own, job):
            active, asked = self._active_days(welder, certificate), (certificate.number, rule["months"])
            if not proposed and asked not in self._gaps:
                self._gaps[asked] = rules.first_gap(rule, certificate.issued_on, active)
            gap = rules.first_gap(rule, certificate.issued_on, {*active, job.day}) if proposed else self._gaps[asked]
            gaps.append((certificate, gap))
        qualified = rules.qualified(self._tx.rules("weld.welder", job.day), welder, own, job)
        return [qualified, *filter(None, [rules.continuity(rule, welder, job.day, gaps)])]

    def status_of(self, welder: str, certificate: Certificate, day: date) -> WelderStatus:
        rule, last = self._tx.rules("weld.continuity", day), certificate.last_day
        if certificate.withdrawn_on and certificate.withdrawn_on <= day:
            return WelderStatus(certificate, "withdrawn", day)
        if last and last < day:
            return WelderStatus(certificate, "ended", day)
        if certificate.expires_on is None or certificate.thickness == NO_LIMITS:
            return WelderStatus(certificate, "blank", day)
        active = {each for each in self._active_days(welder, certificate) if each <= day}
        gap = rules.first_gap(rule, certificate.issued_on, {*active, day})
        since = gap.start if gap else max({*active, certificate.issued_on})
        return WelderStatus(certificate, "broken" if gap else "valid", months_after(since, int(rule["months"])))

    def _active_days(self, welder: str, certificate: Certificate) -> set[date]:
        if certificate.number not in self._active:
            confirmations = self._tx.where_in(Confirmation, "certificate", [certificate.number])
            welded = {
                job.day for job in self._jobs(welder, certificate) if rules.cover(certificate, job).verdict is PASS
            }
            self._active[certificate.number] = welded | {row.confirmed_on for row in confirmations}
        return self._active[certificate.number]

    def _jobs(self, welder: str, certificate: Certificate) -> Collection[Job]:
        calendar, procedures = self._tx.calendar, self._tx.every(Procedure)
        statement = sa.select(col(Weld.welded_at), col(Weld.procedure), col(Weld.thickness_mm)).where(
            col(Weld.welder) == welder,
            col(Weld.procedure).in_([key for key, row in procedures.items() if row.process == certificate.process]),
            col(Weld.welded_at) >= calendar.start_of(certificate.issued_on),
        )
        if certificate.last_day:
            end = calendar.start_of(certificate.last_day + timedelta(days=1))
            statement = statement.where(col(Weld.welded_at) < end)
        return {job_of(procedures[name], mm, calendar.day(at)) for at, name, mm in self._tx.rows(statement)}

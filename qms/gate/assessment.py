"""Decides whether a hull may leave. Its status and its place on the recall list are derived here, and never typed."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.gate.coverage import Coverage, Decision
from qms.gate.customers import customers_from
from qms.gate.evidence import Subject, bearing_on, findings_on, subjects_of
from qms.gate.records.dispositions import Disposition
from qms.gate.records.nonconformities import Hold
from qms.gate.records.releases import Departure, Recall, Release
from qms.gate.records.reviews import Review
from qms.gate.review_reach import reviews_reaching
from qms.register.standards import standards_of
from qms.rows import make_row, with_value
from qms.storage.bulk import diff_rows, store
from qms.storage.derived import Finding, HullState, Status, Tally
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange, versions
from qms.storage.write import WriteTransaction


class Signature(NamedTuple):
    """A release without its checks, which are large and do not affect the status."""

    hull: str
    released_at: datetime
    signed_by: str
    customer: str
    cin: str | None


class HullAssessment(NamedTuple):
    state: HullState
    subjects: list[Subject]
    findings: list[Finding]
    """The findings that no disposition covers."""
    disposed: list[tuple[Finding, Disposition]]
    decisions: list[Decision]
    every_hold: list[Hold]
    release: Signature | None
    departure: Departure | None
    scrapped: bool
    history: bool
    """True if the hull left without a release before the yard's start date in Hullbook."""
    reviews: list[Review]
    """The waiting reviews that block the hull's release, or that keep the hull on the recall list."""
    customer: str | None

    @property
    def holds(self) -> list[Hold]:
        return [hold for hold in self.every_hold if hold.lifted_at is None] if self.every_hold else []

    @property
    def status(self) -> Status:
        if self.scrapped:
            return Status.SCRAPPED
        if self.holds:
            return Status.HELD
        if self.release:
            return Status.RELEASED
        if self.history:
            return Status.HISTORY
        return Status.INCOMPLETE if self.findings or self.reviews else Status.READY

    @property
    def left(self) -> bool:
        """A released hull counts as having left, because it may leave at any time without another entry."""
        return bool(self.release or self.departure)

    @property
    def recalled(self) -> bool:
        if not self.left or self.scrapped:
            return False
        kept = any(self.state.key in (review.recalled or ()) for review in self.reviews)
        return bool(self.holds or (self.findings and not self.history) or kept)

    def mending(self, nonconformity: str) -> Decision | None:
        """The rework or repair whose inspection the hull waits for."""
        own = [decision for decision in self.decisions if decision.named.nonconformity == nonconformity]
        return own[-1] if own and own[-1].awaits_inspection else None


def assess_hulls(tx: ReadTransaction, hulls: Collection[str]) -> dict[str, HullAssessment]:
    """Assesses each hull. The result leaves out hulls that are not on record."""
    states = tx.by_key(HullState, hulls)
    subjects = subjects_of(tx, states)
    found = findings_on(tx, (subject for each in subjects.values() for subject in each))
    coverage = Coverage(tx, states, (finding for each in found.values() for finding in each))
    holds = tx.grouped(Hold, "hull", states)
    releases = {row[0]: Signature._make(row) for row in tx.values_where_in(Release, Signature._fields, "key", states)}
    departures = tx.by_key(Departure, states)
    waiting, customers, result = (
        reviews_reaching(tx, states, subjects),
        customers_from(tx, releases, departures),
        {},
    )
    for hull, state in states.items():
        release, departure = releases.get(hull), departures.get(hull)
        history = not release and departure is not None and _before_start(tx, departure)
        uncovered, disposed = [], []
        for finding in bearing_on(standards_of(state), subjects[hull], found) if found else ():
            if disposition := coverage.covering(hull, finding, history=history):
                disposed.append((finding, disposition))
            else:
                uncovered.append(finding)
        reviews = waiting.get(hull, [])
        if reviews and (release or history):
            reviews = [review for review in reviews if hull in (review.recalled or ())]
        decisions, own_holds = coverage.decisions(hull), holds.get(hull, [])
        scrapped = state.cut_up or (bool(decisions) and coverage.scrapped(hull))
        result[hull] = HullAssessment(
            state,
            subjects[hull],
            uncovered,
            disposed,
            decisions,
            own_holds,
            release,
            departure,
            scrapped,
            history,
            reviews,
            customers.get(hull),
        )
    return result


def in_history(tx: ReadTransaction, hulls: Collection[str]) -> set[str]:
    """Returns the hulls whose `HullAssessment.history` would be true, without a full assessment."""
    early = {hull for hull, departure in tx.by_key(Departure, hulls).items() if _before_start(tx, departure)}
    return early - {hull for (hull,) in tx.values_where_in(Release, ["key"], "key", early)}


def _before_start(tx: ReadTransaction, departure: Departure) -> bool:
    start = tx.settings.start_date
    return start is not None and departure.left_on < start


def hulls_that_left(tx: ReadTransaction, hulls: Collection[str]) -> set[str]:
    return {hull for model in (Release, Departure) for (hull,) in tx.values_where_in(model, ["key"], "key", hulls)}


def diff_recalls(tx: ReadTransaction, found: Mapping[str, HullAssessment], hulls: Collection[str]) -> list[RowChange]:
    wanted = {hull: make_row(Recall, key=hull) for hull, assessment in found.items() if assessment.recalled}
    return diff_rows(tx.by_key(Recall, hulls), wanted)


def store_statuses(tx: WriteTransaction, found: Mapping[str, HullAssessment], hulls: Collection[str]) -> None:
    store(tx, HullState, _status_changes(found))
    recalls = diff_recalls(tx, found, hulls)
    store(tx, Recall, recalls)
    tx.journal.unrecalled |= {change.old.key for change in recalls if change.new is None}


def _status_changes(found: Mapping[str, HullAssessment]) -> list[RowChange]:
    return [
        RowChange(each.state, with_value(each.state, "status", status.value))
        for each in found.values()
        if (status := each.status) != each.state.status
    ]


def across_start_date(tx: ReadTransaction, settings: Sequence[RowChange]) -> list[str]:
    """The hulls that a change of the yard's start date moves into or out of history."""
    days = [row.start_date for row in versions(settings, "start_date")]
    if not (stated := [day for day in days if day is not None]):
        return []
    since = [col(Departure.left_on) >= min(stated)] if len(stated) > 1 else []
    return tx.scalars(sa.select(col(Departure.key)).where(col(Departure.left_on) < max(stated), *since))


def tally(tx: ReadTransaction) -> dict[Status, int]:
    found = tx.every(Tally)
    return {status: found[status].number if status in found else 0 for status in Status}


def count_statuses(tx: ReadTransaction) -> dict[str, int]:
    """Counts the statuses in the register itself. The `Tally` table should hold the same numbers."""
    return dict(tx.rows(sa.select(col(HullState.status), sa.func.count()).group_by(col(HullState.status))))

"""Tables that are derived from the records. They are not in the ledger, so `verify` computes them again."""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any

import sqlalchemy as sa
from sqlmodel import Field

from qms.core.codes import natural
from qms.core.text import _
from qms.rows import Row
from qms.storage.columns import Exact

Position = tuple[datetime, Any]


class Status(StrEnum):
    SCRAPPED = "scrapped"
    HELD = "held"
    RELEASED = "released"
    HISTORY = "history"
    INCOMPLETE = "incomplete"
    READY = "ready"


STATUS_NAMES = {
    Status.SCRAPPED: _("Scrapped"),
    Status.HELD: _("Held"),
    Status.RELEASED: _("Released"),
    Status.HISTORY: _("History"),
    Status.INCOMPLETE: _("Incomplete"),
    Status.READY: _("Ready"),
}


class HullState(Row, table=True):
    """The register of all hulls, whether a moulding record or a hull record began them."""

    __tablename__ = "hull_state"
    __table_args__ = (
        sa.Index("ix_hull_state_series", "series", "built_at"),
        sa.Index("ix_hull_state_cut_up", "series", "cut_up", "built_at"),
        sa.Index("ix_hull_state_type", "type", "built_at"),
        sa.Index("ix_hull_state_status", "status", "built_at"),
        {"sqlite_with_rowid": False},
    )

    key: str = Field(primary_key=True)
    """The production number."""
    type: str
    process: str
    mould: str | None
    series: str
    """The series in which the hull is counted for cut-ups: its mould, or its type if it has no mould."""
    built_at: datetime = Field(index=True)
    built_on: date
    cut_up: bool
    status: str
    standards: str = Field(sa_column_kwargs={"server_default": ""})
    """The standards of the hull's type when the hull was built, in the form of `Standards.key`."""
    work_days: list[str] | None = Field(sa_type=sa.JSON(none_as_null=True))
    """The days on which the hull was welded or laid up, in order."""
    first_number: str | None
    """The hull's original number, if it was renamed. Sorting by this keeps the hull's place in every count."""


def build_days(hull: HullState) -> list[date]:
    """The day of building that was typed, and each day on which work was really done, in order."""
    return sorted({hull.built_on, *map(date.fromisoformat, hull.work_days or ())})


def made_on(hull: HullState) -> date:
    """The first day on which there was a hull to test."""
    return max(hull.built_on, date.fromisoformat(hull.work_days[0])) if hull.work_days else hull.built_on


def rank(hull: HullState) -> tuple[list[str | int], str]:
    """Orders hulls that were built at the same time."""
    return natural(hull.first_number or hull.key)


class Tally(Row, table=True):
    """How many hulls have a status, so that no page has to count them."""

    key: str = Field(primary_key=True)
    number: int


class Finding(Row, table=True):
    """A current `fail` or `missing`."""

    __table_args__ = (sa.Index("ix_finding_verdict", "verdict", "rule"),)

    subject: str = Field(primary_key=True)
    subject_kind: str = Field(primary_key=True)
    rule: str = Field(primary_key=True)
    judge: str = Field(primary_key=True)
    verdict: str
    clause: str
    said: list[Any] = Field(sa_type=sa.JSON)
    """The message, as `Text.dump` gives it."""
    fingerprint: str
    cause: str = Field(index=True)
    cause_title: str
    evidence: list[list[str]] = Field(sa_type=sa.JSON, sa_column_kwargs={"server_default": "[]"})
    """What is wrong, as the fields of each `Fault`."""
    needs_concession: bool = Field(sa_column_kwargs={"server_default": sa.true()})
    """True if the finding is against a class rule, and not only against the yard's own specification."""
    scope: str = Field(sa_column_kwargs={"server_default": ""})
    """Which of the subject's hulls the finding applies to. Empty means all. See `Standards.take_in`."""


class Link(Row, table=True):
    """A hull depends on a subject, such as a lot. The subject's failures and missing evidence count for the hull."""

    # Without a rowid, every index contains the primary key, which is all that a trace needs.
    __table_args__ = (sa.Index("ix_link_subject", "subject", "subject_kind"), {"sqlite_with_rowid": False})

    unit: str = Field(primary_key=True)
    """The key for which `judge` was run when it made the link."""
    judge: str = Field(primary_key=True)
    hull: str = Field(primary_key=True, index=True)
    subject_kind: str = Field(primary_key=True)
    subject: str = Field(primary_key=True)
    kg: Decimal | None = Field(sa_type=Exact)
    via: list[str] | None = Field(sa_type=sa.JSON(none_as_null=True))
    """The parts of the hull that depend on the subject. See `Dependency.via`."""


class Spelling(Row, table=True):
    """Finds a code from one that looks like it. A code that is its own folded form needs no row."""

    kind: str = Field(primary_key=True)
    folded: str = Field(primary_key=True)
    key: str = Field(primary_key=True)


def position(hull: HullState) -> Position:
    """Hulls count in order of moulding, and by number within the same minute or day."""
    return hull.built_at, rank(hull)

"""Brings a yard that an older Hullbook wrote up to this one."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import sqlalchemy as sa

from migrations import runner
from qms.errors import HullbookError
from qms.records.instruments import UNNAMED_INSTRUMENTS
from qms.records.roles import QA, Actor
from qms.records.settings import Requirement, requirements
from qms.text import Text, _, some
from qms.yard import database, twins
from qms.yard.book import AUTOMATIC, Book
from qms.yard.carrying import review_unanswered
from qms.yard.clock import note_if_behind
from qms.yard.reader import Reader
from qms.yard.rejudging import rejudge
from qms.yard.sealing import chain_faults
from qms.yard.settling import settle
from qms.yard.verifying import faults
from seeds import backup_files, editions, new_rules

UPGRADER = Actor(AUTOMATIC, QA)
"""A rule that the yard never had may change verdicts on earlier work, which takes a QA manager's rights."""


def upgrade(engine: sa.Engine, folder: Path, now: datetime, say: Callable[[Text], object]) -> None:
    """One transaction, after a backup. If any step fails, the yard stays as it was."""
    with database.exclusive(engine) as connection:
        if editions.is_current(connection):
            return  # Another server did it while this one waited for the lock.
        target = folder / "backups" / f"before-upgrade-{now:%Y-%m-%d-%H%M%S}.backup"
        say(_("This yard was written by an older Hullbook. Backing it up to {name}, then upgrading it", name=target))
        for each in (folder, target.parent):
            each.mkdir(mode=0o700, parents=True, exist_ok=True)
        with backup_files.drafted(engine, target) as draft:
            with backup_files.opened(draft) as copy:
                _refuse(next(chain_faults(Reader(copy, now)), None))
            backup_files.keep(draft, target)
        try:
            runner.upgrade(connection)
            book = bring_up_to_date(connection, now)
        except BaseException:
            # The yard is unchanged, and a service that starts again and again must not fill the disk.
            target.unlink()
            raise
        waiting = new_rules.not_adopted(book)
        connection.commit()
    say(_("The yard is upgraded and verified. Verdicts that changed: {count}", count=len(book.verdict_changes)))
    if waiting:
        say(_("The standard limits of {rules} have changed. They apply once the yard adopts them", rules=some(waiting)))


def bring_up_to_date(connection: sa.Connection, now: datetime) -> Book:
    """All that follows the migrations."""
    book = Book(connection, now, UPGRADER)
    note_if_behind(book)
    new_rules.take_in(book)
    lacking = [name for name in requirements() if name not in book.every(Requirement)]
    book.put_many(Requirement, ({"requirement": name, "applies_from": book.calendar.today} for name in lacking))
    rejudge(book)
    if UNNAMED_INSTRUMENTS in lacking:
        _leave_first_version(book)
    _refuse(next(faults(book), None))
    editions.mark_current(connection)
    return book


def _leave_first_version(book: Book) -> None:
    review_unanswered(book)
    settle(book)
    twins.find(book)


def _refuse(fault: str | None) -> None:
    if fault:
        said = _(
            "The upgrade was not done, because {fault}. The Hullbook that wrote the yard still opens it", fault=fault
        )
        raise HullbookError(said)

"""Backs up a yard, and restores a yard from a backup."""

from collections.abc import Callable, Mapping
from contextlib import closing
from datetime import datetime
from pathlib import Path

from migrations import runner
from migrations.copying import copy_yard
from qms.admin import backup_files, editions, locations, restores, upgrades
from qms.admin.rejudging import rejudge
from qms.admin.verify import faults
from qms.admin.verify.recorded import ledger_and_tables
from qms.core.errors import HullbookError, Refused
from qms.core.roles import Actor
from qms.core.text import Text, _
from qms.gate.yard import Clock, Yard, system_clock
from qms.ledger.entries import stamp
from qms.register.restores import Restore
from qms.storage import database
from qms.storage.appender import head
from qms.storage.notes import LAST_BACKUP, set_note
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction
from qms.subjects.accounts.secrets import SESSION_KEY, SIGNING_KEY, secret

Say = Callable[[Text], object]


def back_up(yard: Yard, target: Path, say: Say = str) -> tuple[int, str]:
    """Returns the length and head of the copied ledger. An existing file is replaced only by a verified copy."""
    _refuse_a_live_file(yard, target)
    now = yard.clock()
    say(_("Copying the yard"))
    with backup_files.drafted(yard.engine, target) as draft:
        say(_("Verifying the copy"))
        with backup_files.opened(draft) as copy:
            fault, written = _first_fault(ReadTransaction(copy, now)), head(copy)
        if fault:
            backup_files.keep(draft, aside := target.with_name(f"{target.name}.unverified"))
            message = _(
                "The copy fails verification: {fault}. It was kept as {name}. Run: hullbook verify",
                fault=fault,
                name=aside,
            )
            raise HullbookError(message)
        backup_files.keep(draft, target)
    return written


def note_backup(yard: Yard, taken_at: datetime) -> None:
    """Notes the time of a backup.

    This is a separate step, because a backup must work while the yard cannot be written.
    """
    with yard.write(upgrades.UPGRADER) as tx:
        set_note(tx.connection, LAST_BACKUP, stamp(taken_at))


def restore(
    file: Path,
    folder: Path,
    by: Actor,
    *,
    url: str | None = None,
    last_numbers: Mapping[str, str] | None = None,
    no_later_hulls: bool = False,
    clock: Clock = system_clock,
    say: Say = str,
) -> Restore:
    """Restores into a folder or database that holds no yard, in one transaction. An older backup is also upgraded."""
    say(_("Reading the backup"))
    with backup_files.opened(file) as source:
        current = editions.is_current(source)
        with closing(Yard(locations.claim(folder, url))) as yard, database.exclusive(yard.engine) as connection:
            if runner.stored_revisions(connection):
                raise HullbookError(_("There is a yard here already. Restore into a new folder or an empty database"))
            say(_("Copying the records"))
            copy_yard(source, connection)
            runner.upgrade(connection)
            if connection.dialect.name == "postgresql":
                connection.exec_driver_sql("ANALYZE")
            now = clock().replace(microsecond=0)
            say(_("Verifying the records"))
            if fault := _first_fault(ReadTransaction(connection, now)):
                raise HullbookError(
                    _("Nothing was restored, since the backup fails verification: {fault}", fault=fault)
                )
            # Everything in the yard is now also in the backup file, so the yard counts as backed up.
            set_note(connection, LAST_BACKUP, stamp(now))
            tx = WriteTransaction(connection, now, by)
            done = restores.record_restore(tx, file.name)
            restores.give_numbers(tx, done, last_numbers or {}, complete=no_later_hulls)
            if not current:
                upgrades.bring_up_to_date(connection, now)
            elif any(faults(tx)):
                rejudge(WriteTransaction(connection, now, upgrades.UPGRADER))
            done = tx.get_or_raise(Restore, done.key)
            connection.commit()
    return done


def _first_fault(tx: ReadTransaction) -> str | None:
    """Verifies only the records, because derived data can be computed again."""
    if not all(secret(tx, name) for name in (SESSION_KEY, SIGNING_KEY)):
        return "the yard's keys are missing"
    return next(ledger_and_tables(tx), None)


def _refuse_a_live_file(yard: Yard, target: Path) -> None:
    own = [Path(f"{yard.engine.url.database}{ending}") for ending in ("", *locations.SIDE_FILES)]
    another_yard = target.exists() and (target.name.lower() == database.FILE_NAME or not target.is_file())
    if target.resolve() in own or another_yard:
        raise Refused(_("{name} cannot be written over. Choose another name", name=target))

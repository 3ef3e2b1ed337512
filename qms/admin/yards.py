"""Makes and opens yards."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from migrations import runner
from qms.admin import editions, locations
from qms.core.errors import HullbookError, Refused
from qms.core.roles import NOBODY, Actor
from qms.core.rulebook import parse
from qms.core.text import Text, _
from qms.gate.yard import Clock, Yard, system_clock
from qms.storage import database
from qms.storage.settings import THE_YARD, AdoptedRulebook, Requirement, Settings, requirements, unknown_zone
from qms.storage.write import AUTOMATIC, WriteTransaction
from qms.subjects.accounts.secrets import make_secrets
from seeds.rulebooks import standard_rulebooks

PRODUCT = Actor(AUTOMATIC, NOBODY)


def create_yard(folder: Path, name: str, timezone: str, *, url: str | None = None, clock: Clock = system_clock) -> Yard:
    """Makes a yard in `folder`, or in the PostgreSQL database at `url`."""
    if problems := unknown_zone(timezone):
        raise Refused(problems[0].message)
    yard = Yard(locations.claim(folder, url), clock, editions.edition())
    with ExitStack() as on_failure, database.exclusive(yard.engine) as connection:
        on_failure.callback(yard.close)
        if runner.stored_revisions(connection):
            raise HullbookError(_("There is a yard here already"))
        runner.upgrade(connection)
        tx = WriteTransaction(connection, clock(), PRODUCT)
        tx.put(Settings, yard=THE_YARD, name=name, timezone=timezone)
        tx.put_many(AdoptedRulebook, ({"rulebook": parse(text).id, "source": text} for text in standard_rulebooks()))
        tx.put_many(Requirement, ({"requirement": name} for name in requirements()))
        make_secrets(tx)
        editions.mark_current(connection)
        connection.commit()
        on_failure.pop_all()
    return yard


def open_yard(
    folder: Path, *, url: str | None = None, clock: Clock = system_clock, say: Callable[[Text], object] = str
) -> Yard:
    """Opens a yard. If an older Hullbook wrote it, upgrades it first and reports progress to `say`."""
    place = _("the PostgreSQL database") if url else folder
    no_yard = HullbookError(_("There is no yard in {place}. Make one with: hullbook init", place=place))
    if not url and not (folder / database.FILE_NAME).is_file():
        raise no_yard
    yard = Yard(locations.connect(folder, url), clock, editions.edition())
    with ExitStack() as on_failure:
        on_failure.callback(yard.close)
        with database.snapshot(yard.engine) as connection:
            if not runner.stored_revisions(connection):
                raise no_yard
            current = editions.is_current(connection)
        if not current:
            from qms.admin.upgrades import upgrade

            upgrade(yard.engine, folder, clock().replace(microsecond=0), say)
        on_failure.pop_all()
    return yard

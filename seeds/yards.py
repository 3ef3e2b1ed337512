"""Makes and opens yards."""

from importlib import resources
from pathlib import Path

import sqlalchemy as sa

from migrations import runner
from qms.errors import HullbookError, Refused
from qms.records.roles import NOBODY, Actor
from qms.records.settings import THE_YARD, AdoptedRulebook, Settings, unknown_zone
from qms.rules.rulebook import parse
from qms.text import _
from qms.yard import database
from qms.yard.book import AUTOMATIC, Book
from qms.yard.secrets import make_secrets
from qms.yard.yard import Clock, Yard, system_clock

PRODUCT = Actor(AUTOMATIC, NOBODY)


def standard_rulebooks() -> list[str]:
    files = sorted((resources.files("seeds") / "rulebooks").iterdir(), key=lambda file: file.name)
    return [file.read_text(encoding="utf-8") for file in files if file.name.endswith(".toml")]


def create_yard(folder: Path, name: str, timezone: str, *, url: str | None = None, clock: Clock = system_clock) -> Yard:
    """Makes a yard in `folder`, or in the PostgreSQL database at `url`."""
    if problems := unknown_zone(timezone):
        raise Refused(problems[0].message)
    if not url:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # The database holds the secrets. SQLite gives its side files the same mode.
        (folder / database.FILE_NAME).touch(mode=0o600)
    yard = Yard(database.connect(_url(folder, url)), clock)
    with database.exclusive(yard.engine) as connection:
        if runner.stored_revisions(connection):
            raise HullbookError(_("There is a yard here already"))
        runner.upgrade(connection)
        book = Book(connection, clock(), PRODUCT)
        book.put(Settings, yard=THE_YARD, name=name, timezone=timezone)
        book.put_many(AdoptedRulebook, ({"rulebook": parse(text).id, "source": text} for text in standard_rulebooks()))
        make_secrets(book)
        connection.commit()
    return yard


def open_yard(folder: Path, *, url: str | None = None, clock: Clock = system_clock) -> Yard:
    no_yard = HullbookError(_("There is no yard in {folder}. Make one with: hullbook init", folder=folder))
    if not url and not (folder / database.FILE_NAME).is_file():
        raise no_yard
    yard = Yard(database.connect(_url(folder, url)), clock)
    with database.snapshot(yard.engine) as connection:
        stored = runner.stored_revisions(connection)
    if not stored:
        raise no_yard
    if stored - runner.known_revisions():
        raise HullbookError(_("This yard was written by a newer Hullbook. Upgrade Hullbook to open it"))
    return yard


def _url(folder: Path, url: str | None) -> sa.URL:
    return sa.make_url(url) if url else database.sqlite_url(folder)

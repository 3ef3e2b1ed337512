"""Brings a database to this version's schema."""

import pkgutil
from collections import defaultdict
from pathlib import Path

import sqlalchemy as sa
from sqlmodel import SQLModel

from qms.ledger.protection import protect

FOLDER = Path(__file__).parent
_TEXT_COLUMNS = """
    SELECT table_name, column_name FROM information_schema.columns
    WHERE table_schema = current_schema() AND data_type = 'character varying' AND collation_name IS NULL
"""


def known_revisions() -> set[str]:
    """Each migration's file is named after its revision, so this needs no slow import of Alembic."""
    return {module.name for module in pkgutil.iter_modules([str(FOLDER / "versions")])}


def stored_revisions(connection: sa.Connection) -> set[str]:
    if not sa.inspect(connection).has_table("alembic_version"):
        return set()
    return set(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalars())


def upgrade(connection: sa.Connection, revision: str = "heads") -> None:
    """Runs within the caller's transaction, so a migration that fails leaves nothing behind."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
    command.upgrade(config, revision)
    protect(connection)
    if connection.dialect.name == "postgresql":
        _sort_by_code_point(connection)


def _sort_by_code_point(connection: sa.Connection) -> None:
    """Sort text as SQLite and Python do. A language's collation skips hyphens, so it would reorder codes and times."""
    quoted = connection.dialect.identifier_preparer.quote
    changes = defaultdict(list)
    for table, column in connection.exec_driver_sql(_TEXT_COLUMNS).all():
        if table in SQLModel.metadata.tables:
            changes[table].append(f'ALTER {quoted(column)} TYPE varchar COLLATE "C"')
    for table, each in changes.items():
        connection.exec_driver_sql(f"ALTER TABLE {quoted(table)} {', '.join(each)}")

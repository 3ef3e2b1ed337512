"""Brings a database to this version's schema."""

import pkgutil
from pathlib import Path

import sqlalchemy as sa

from qms.ledger.protection import protect

_HERE = Path(__file__).parent


def known_revisions() -> set[str]:
    """Each migration's file is named after its revision, so this needs no slow import of Alembic."""
    return {module.name for module in pkgutil.iter_modules([str(_HERE / "versions")])}


def stored_revisions(connection: sa.Connection) -> set[str]:
    if not sa.inspect(connection).has_table("alembic_version"):
        return set()
    return set(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalars())


def upgrade(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_HERE).replace("%", "%%"))
    command.upgrade(config, "heads")
    protect(connection)

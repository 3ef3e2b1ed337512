"""Databases in the throwaway PostgreSQL cluster that `.ci/with-postgresql` starts."""

import os
import secrets
from contextlib import closing

import pytest
import sqlalchemy as sa
from sqlmodel import SQLModel

from migrations.copying import copy_yard
from qms.admin import locations
from qms.admin.yards import open_yard
from qms.storage import database

CLUSTER = os.environ.get("HULLBOOK_TEST_POSTGRESQL")
ALL_ON_POSTGRESQL = os.environ.get("HULLBOOK_TEST_ON") == "postgresql"
NO_CLUSTER = "needs PostgreSQL: run `make test-postgresql`"
URLS = {}
"""By a bench's folder, the URL of the database that holds its yard."""

sqlite_only = pytest.mark.skipif(ALL_ON_POSTGRESQL, reason="works on the SQLite file itself")
on_postgresql = pytest.mark.parametrize("make_of_database", ["postgresql"])
on_both = pytest.mark.parametrize("make_of_database", ["postgresql"] if ALL_ON_POSTGRESQL else ["sqlite", "postgresql"])


def environment(folder):
    """What tells a command where the yard is."""
    return {"HULLBOOK_DATA": str(folder), "HULLBOOK_DATABASE_URL": URLS.get(folder, "")}


class Cluster:
    def __init__(self):
        self._url = sa.make_url(CLUSTER)
        self._engine = sa.create_engine(self._url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT")
        self._templates = {}

    def run(self, sql):
        with self._engine.connect() as connection:
            connection.exec_driver_sql(sql)

    def new_database(self, options=""):
        name = f"hullbook_test_{secrets.token_hex(6)}"
        self.run(f"CREATE DATABASE {name} {options}")
        return self._url.set(database=name).render_as_string(hide_password=False)

    def copy_of(self, folder):
        """A database that holds what the yard in the folder held when it was first asked for."""
        if folder not in self._templates:
            url = self._templates[folder] = self.new_database()
            engine = locations.connect(folder, url)
            source = open_yard(folder, url=URLS.get(folder))
            with closing(source), source.read() as tx, database.exclusive(engine) as target:
                copy_yard(tx.connection, target)
                target.commit()
            engine.dispose()
        return self.new_database(f"TEMPLATE {name_of(self._templates[folder])}")

    def drop(self, url):
        self.run(f"DROP DATABASE {name_of(url)} WITH (FORCE)")

    def close(self):
        for url in self._templates.values():
            self.drop(url)
        self._engine.dispose()


def name_of(url):
    return sa.make_url(url).database


def everything_in(bench):
    """Every row of every table."""
    with bench.yard.read() as tx:
        tables = SQLModel.metadata.tables.items()
        return {name: tx.rows(table.select().order_by(*table.primary_key)) for name, table in tables}

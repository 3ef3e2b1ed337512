"""Triggers with which the database itself refuses to change or delete an entry."""

import sqlalchemy as sa

_REFUSAL = "The ledger is append-only"
_SQLITE = [
    *(
        f"CREATE TRIGGER IF NOT EXISTS ledger_no_{verb} BEFORE {verb.upper()} ON ledger "
        f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
        for verb in ("update", "delete")
    ),
    # INSERT OR REPLACE deletes without firing the trigger above.
    "CREATE TRIGGER IF NOT EXISTS ledger_no_replace BEFORE INSERT ON ledger "
    f"WHEN EXISTS (SELECT 1 FROM ledger WHERE number = NEW.number) BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END",
]
_POSTGRESQL = [
    "CREATE OR REPLACE FUNCTION ledger_refuse() RETURNS trigger LANGUAGE plpgsql "
    f"AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$",
    "CREATE OR REPLACE TRIGGER ledger_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON ledger "
    "FOR EACH STATEMENT EXECUTE FUNCTION ledger_refuse()",
]


def protect(connection: sa.Connection) -> None:
    """Runs after every migration, since rebuilding a table drops its triggers."""
    for statement in _SQLITE if connection.dialect.name == "sqlite" else _POSTGRESQL:
        connection.exec_driver_sql(statement)

"""A yard in a PostgreSQL database, which several servers may share."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from qms.core.errors import HullbookError, Refused
from qms.core.text import _
from qms.storage.errors import BUSY, FULL, LOST, Unavailable

_LEDGER_LOCK = 0x48554C4C
# The keys are SQLSTATE codes or classes. Any other operational error means that the server cannot be reached.
_TROUBLES = {"55P03": BUSY, "40": BUSY, "53100": FULL, "58030": FULL, "25006": FULL}
_OUT_OF_RANGE = "22003"
_GIVE_UP = {"connect_timeout": "5", "tcp_user_timeout": "15000"}


def connect(url: sa.URL) -> sa.Engine:
    url = url.set(drivername="postgresql+psycopg", query={**_GIVE_UP, **url.query})
    try:
        # A writer must see what was committed while it waited for the lock, whatever the server's default.
        engine = sa.create_engine(url, pool_pre_ping=True, max_overflow=20, isolation_level="READ COMMITTED")
    except ImportError:
        raise HullbookError(_("PostgreSQL needs a driver. Install Hullbook with its extra “postgresql”")) from None
    sa.event.listen(engine, "connect", _prepare, insert=True)
    sa.event.listen(engine, "before_cursor_execute", _without_nul, retval=True)
    sa.event.listen(engine, "handle_error", _explain)
    return engine


def lock(connection: sa.Connection, patience_s: float) -> None:
    connection.exec_driver_sql(f"SET LOCAL lock_timeout = {max(1, round(patience_s * 1000))}")
    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_LEDGER_LOCK})")


def _prepare(connection: Any, _record: object) -> None:
    if connection.info.parameter_status("server_encoding") != "UTF8":
        connection.close()
        raise HullbookError(_("The PostgreSQL database must be made with the encoding UTF8"))
    connection.execute("SET client_encoding = 'UTF8'; SET TIME ZONE 'UTC'")
    # A server that drops off the network would otherwise keep the write lock for two hours.
    connection.execute("SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 5")
    if connection.execute("SHOW synchronous_commit").fetchone()[0] == "off":
        connection.execute("SET synchronous_commit = on")
    connection.commit()


def _without_nul(
    _connection: object, _cursor: object, statement: str, values: Any, _context: object, many: bool
) -> tuple[str, Any]:
    """Replaces NUL, which PostgreSQL rejects, with U+FFFF in a query's parameters.

    No record contains either character, so the result is the same.
    """
    if many or not statement.startswith("SELECT"):
        return statement, values
    if isinstance(values, Mapping):
        return statement, {name: _askable(value) for name, value in values.items()}
    return statement, tuple(map(_askable, values))


def _askable(value: object) -> object:
    return value.replace("\0", "\uffff") if isinstance(value, str) else value


def _explain(context: sa.engine.ExceptionContext) -> None:
    if context.is_pre_ping:
        return
    error = context.original_exception
    state = getattr(error, "sqlstate", None) or ""
    if message := _TROUBLES.get(state) or _TROUBLES.get(state[:2]):
        raise Unavailable(message, "" if message is BUSY else error)
    if context.is_disconnect or isinstance(context.sqlalchemy_exception, sa.exc.OperationalError):
        raise Unavailable(LOST, error)
    if state == _OUT_OF_RANGE:
        raise Refused(_("That number is too large"))
    if isinstance(context.sqlalchemy_exception, sa.exc.DataError) and "NUL" in str(error):
        raise Refused(_("This holds a character that cannot be printed"))

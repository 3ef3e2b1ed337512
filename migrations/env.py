"""Run by Alembic: on the connection that `runner` gives it, else on the database named by `alembic -x url=URL`."""

from typing import Any, Literal

import sqlalchemy as sa
from alembic import context
from sqlmodel import SQLModel

from qms.storage.kinds import kinds


def _plain_types(what: str, item: Any, _context: Any) -> str | Literal[False]:
    """Render a `TypeDecorator` as its underlying SQL type, so that migrations do not import application code."""
    if what == "type" and isinstance(item, sa.TypeDecorator):
        return f"sa.{item.impl_instance!r}"
    return False


def _run(connection: sa.Connection) -> None:
    kinds()
    context.configure(connection, target_metadata=SQLModel.metadata, render_as_batch=True, render_item=_plain_types)
    with context.begin_transaction():
        context.run_migrations()


if (given := context.config.attributes.get("connection")) is not None:
    _run(given)
else:
    with sa.create_engine(context.get_x_argument(as_dictionary=True)["url"]).begin() as own:
        _run(own)

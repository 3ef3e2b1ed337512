"""The base of every table, and the rows that queries give.

A table is declared as a SQLModel class, but rows are read and written through SQLAlchemy Core, which is much faster
than the ORM. A row is a named tuple with the class's fields. So mypy is told that a row is a frozen dataclass: it has
no pydantic methods, and its fields cannot be set.
"""

from collections import namedtuple
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import TYPE_CHECKING, Any, Self, TypeVar, dataclass_transform

import sqlalchemy as sa
from sqlmodel import SQLModel

SQLModel.metadata.naming_convention = {"ix": "ix_%(column_0_label)s", "pk": "pk_%(table_name)s"}

if TYPE_CHECKING:

    class _Table(type):
        def __hash__(cls) -> int: ...

    @dataclass_transform(frozen_default=True, kw_only_default=True)
    class Row(metaclass=_Table):
        def __init_subclass__(cls, *, table: bool = False) -> None: ...

        def _replace(self, **values: Any) -> Self: ...

else:

    class Row(SQLModel):
        # No row is validated by pydantic, so no command should wait for its validators to be built.
        model_config = SQLModel.model_config | {"defer_build": True}


M = TypeVar("M", bound=Row)


def table_of(model: type[Row]) -> sa.Table:
    table: sa.Table = model.__table__  # type: ignore[attr-defined]
    return table


@cache
def row_type(model: type[Row]) -> Any:
    return namedtuple(model.__name__, table_of(model).columns.keys())


@cache
def row_maker(model: type[Row]) -> Callable[[Iterable[Any]], Any]:
    """Returns a fast constructor that takes all of a row's values in order, and checks nothing."""
    return partial(tuple.__new__, row_type(model))


def make_row(model: type[M], /, **values: Any) -> M:
    """A row that is not stored, blank where no value is given."""
    row: M = row_maker(model)(map(values.get, row_type(model)._fields))
    return row


def with_value(row: M, name: str, value: Any) -> M:
    """Returns the row with one value changed. `_replace` is slower, and an import calls this for every row."""
    values: Any = row
    place = values._fields.index(name)
    return tuple.__new__(type(values), (*values[:place], value, *values[place + 1 :]))  # type: ignore[no-any-return]


def as_dict(row: Row) -> dict[str, Any]:
    values: Any = row
    return dict(zip(values._fields, values, strict=True))

"""Column types that keep numbers exact on every database."""

from decimal import Decimal

import sqlalchemy as sa

from qms.core.text import plain


class Exact(sa.TypeDecorator[Decimal]):
    """A decimal stored as text, since SQLite would make it a float. Cast it before sorting in SQL."""

    impl = sa.String
    cache_ok = True

    def process_bind_param(self, value: Decimal | None, dialect: sa.Dialect) -> str | None:
        return None if value is None else plain(value)

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class ExactMap(sa.TypeDecorator[dict[str, Decimal]]):
    """Named decimals, such as a temperature for each measuring point."""

    impl = sa.JSON(none_as_null=True)
    cache_ok = True

    def process_bind_param(self, value: dict[str, Decimal] | None, dialect: sa.Dialect) -> dict[str, str] | None:
        return None if value is None else {name: plain(number) for name, number in value.items()}

    def process_result_value(self, value: dict[str, str] | None, dialect: sa.Dialect) -> dict[str, Decimal] | None:
        return None if value is None else {name: Decimal(number) for name, number in value.items()}

"""Alembic migrations: the only way in which a schema is made or changed."""

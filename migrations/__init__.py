"""The Alembic migrations that make and upgrade the schema."""
